//! A game's loop: it moves an object, and draws each frame into a buffer of its own. A window would show that buffer.

use std::time::Instant;

use rastrum::{Look, Mesh, Renderer, Rotation, Scene, Settings, Shape, Transform};

const FRAMES: u16 = 600;

fn main() -> rastrum::Result<()> {
    let ground = Mesh::plane([18.0, 18.0]).color([60, 160, 70, 255]);
    let dart = Mesh::new([[0.0, 0.0, -2.0], [-1.0, 0.0, 1.0], [1.0, 0.0, 1.0], [0.0, 1.0, 1.0]])
        .polygons([[0, 1, 3], [0, 3, 2], [1, 2, 3], [0, 2, 1]])
        .color([255, 80, 40, 255]);
    let mut scene = Scene::new();
    scene.add_shape(&Shape::new(ground)?, Transform::IDENTITY)?;
    let ship = scene.add_shape(&Shape::new(dart)?, Transform::IDENTITY)?;

    let mut renderer = Renderer::new()?;
    let mut pixels = vec![[0; 4]; 640 * 480];
    let settings = Settings::new().size(640, 480).look(Look::Voodoo).eye([0.0, 8.0, 14.0]).target([0.0; 3]);
    let start = Instant::now();
    for frame in 0..FRAMES {
        scene.set_transform(ship, Transform::from([5.0, 1.0, 0.0]).rotated(Rotation::y(frame.into())))?;
        renderer.render_into(&scene, &settings, &mut pixels)?;
    }
    println!("{:.0} frames a second", f64::from(FRAMES) / start.elapsed().as_secs_f64());
    Ok(())
}
