//! Writing world.dat. The scene is first reshaped to what the file can hold: an [`Atlas`] and a [`Plan`].

mod aim;
mod atlas;
mod cubes;
mod objects;
mod output;
mod plan;

use rastrum_scene::Scene;
use rastrum_scene::dungeon::Dungeon;

use self::atlas::Atlas;
use self::output::Output;
use self::plan::Plan;
use crate::base::error::Error;
use crate::model::export::Export;
use crate::model::feature::Feature;

pub(crate) fn write(scene: &Scene, export: &mut Export) -> Result<(), Error> {
    use Feature::*;
    export.need_faces(scene)?;
    export.warn_of(scene, &[LinesAndPoints, VertexColors, Transparency, BackFaces, Normals, ColoredLights, Swaps]);
    export.warn_of(scene, &[OrthographicCameras, CameraIntrinsics, Ambient, Backdrop, Foreground]);
    let atlas = Atlas::new(scene);
    if atlas.has_resized {
        export.warn("textures are resized to powers of two, 256 at most, and share 256 colours");
    }
    let plan = Plan::new(scene, export);
    let dungeon = Dungeon::of(scene);

    let mut body = Output::default();
    atlas.write(&mut body);
    let mut counts = objects::write(&plan, &atlas, dungeon, &mut body);
    counts.cubes = cubes::write(dungeon, &atlas, &mut body);

    let mut file = Output::default();
    file.words(counts.iter().map(|(_, count)| count));
    file.bytes.append(&mut body.bytes);
    export.bytes = file.bytes;
    Ok(())
}
