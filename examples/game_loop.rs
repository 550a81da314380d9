//! A game's loop: it moves an object, and draws each frame into a buffer of its own. A window would show that buffer.

use std::time::Instant;

use rastrum::{Look, Mesh, Model, Renderer, Settings};

const FRAMES: u16 = 600;

fn main() -> rastrum::Result<()> {
    let ground =
        Mesh::new([[-9.0, 0.0, 9.0], [9.0, 0.0, 9.0], [9.0, 0.0, -9.0], [-9.0, 0.0, -9.0]]).polygons([[0, 1, 2, 3]]);
    let ship = Mesh::new([[0.0, 0.0, 2.0], [1.0, 0.0, -1.0], [-1.0, 0.0, -1.0], [0.0, 1.0, -1.0]]);
    let ship = ship.polygons([[0, 1, 3], [0, 3, 2], [1, 2, 3], [0, 2, 1]]).color([255, 80, 40, 255]);
    let mut world = Model::from_meshes([ground.color([60, 160, 70, 255]), ship])?;

    let (mut renderer, mut screen) = (Renderer::new()?, vec![[0; 4]; 640 * 480]);
    let settings = Settings::new().size(640, 480).look(Look::Voodoo).eye([0.0, 8.0, 14.0]).target([0.0; 3]);
    let start = Instant::now();
    for frame in 0..FRAMES {
        let (sine, cosine) = (f64::from(frame) / 60.0).sin_cos();
        let [right, up, ahead] = [[-sine, 0.0, -cosine, 0.0], [0.0, 1.0, 0.0, 0.0], [cosine, 0.0, -sine, 0.0]];
        world.set_transform(1, [right, up, ahead, [5.0 * sine, 1.0, 5.0 * cosine, 1.0]])?;
        renderer.render_into(&world, &settings, &mut screen)?;
    }
    println!("{:.0} frames a second", f64::from(FRAMES) / start.elapsed().as_secs_f64());
    Ok(())
}
