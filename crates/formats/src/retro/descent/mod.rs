//! Descent's levels (.rdl, .rl2) and the archives that hold them (.hog).
//!
//! A level's *mine* is made of *segments*, which become the cells of a dungeon. Of its game data only the player's
//! start is read.

mod archive;
mod camera;
mod cells;
mod fixed;
mod level;
mod player;
mod segment;
mod textures;

use rastrum_scene::Scene;

use self::level::Level;
use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::base::warnings::Warnings;
use crate::model::loaded::Model;
use crate::model::source::Source;

pub(crate) fn sniff(head: &[u8]) -> bool {
    let has_signature = head.starts_with(level::SIGNATURE) || archive::has_signature(head);
    // The signatures are letters, so text may begin with one too.
    has_signature && head.iter().take(20).any(|&byte| byte == 0)
}

pub(crate) fn read(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let members = archive::levels(Cursor::new(source.name, source.bytes))?;
    let objects: Vec<_> = members.iter().map(|member| member.name.clone()).filter(|name| !name.is_empty()).collect();
    let is_wanted = |name: &str| source.options.object.as_ref().is_none_or(|wanted| wanted.eq_ignore_ascii_case(name));
    let Some(member) = members.iter().find(|member| is_wanted(&member.name)) else {
        source.check_object(&objects)?;
        return Err(Error::new(source.name, "no geometry: the archive holds no level"));
    };

    let level = Level::read(member.data)?;
    if level.start.is_none() {
        warnings.add(source.name, "the player's start is missing or damaged, so the view is from the first segment");
    }
    let mut scene = Scene::default();
    cells::add_dungeon(&mut scene, &level);
    scene.nodes.extend(camera::at_start(&scene, level.start.as_ref()));
    Ok(Model { scene, dialect: None, objects })
}

#[cfg(test)]
mod tests {
    use std::path::PathBuf;

    use glam::Vec3;

    use super::segment::Link;
    use super::*;

    #[test]
    #[ignore = "needs RASTRUM_CORPUS to name a folder of period files"]
    fn period_levels_have_their_recorded_exits_textured_sides_and_start() {
        let folder = PathBuf::from(std::env::var_os("RASTRUM_CORPUS").unwrap()).join("descent");
        let table = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
        assert!(table.lines().count() > 1);
        for line in table.lines().skip(1) {
            let row: Vec<&str> = line.split('\t').collect();
            let bytes = std::fs::read(folder.join(row[0])).unwrap();
            let members = archive::levels(Cursor::new(row[0], &bytes)).unwrap();
            let member = members.iter().find(|member| row[1] == "-" || member.name == row[1]).unwrap();
            let Level { vertices, segments, start } = Level::read(member.data).unwrap();
            let start = start.unwrap();

            let exits = segments.iter().flat_map(|segment| segment.links).filter(|&link| link == Link::Exit).count();
            let textured = segments.iter().flat_map(|segment| segment.faces).flatten().count();
            let inside_out = segments.iter().filter(|segment| segment.is_inside_out(&vertices)).count();
            let found = [exits, textured, inside_out, start.segment as usize].map(|count| count.to_string());
            assert_eq!(found, [row[7], row[8], row[11], row[13]], "{row:?}");

            let position: Vec<f32> = row[14].split(' ').map(|number| number.parse().unwrap()).collect();
            assert!(start.position.abs_diff_eq(Vec3::from_slice(&position), 1e-3));
        }
    }
}
