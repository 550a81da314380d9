//! What is given as entries of a scene's palette.

use rastrum::{Look, Mesh, Palette, Renderer, Scene, Settings, Shape};

#[test]
fn a_sky_of_entries_follows_the_palette() {
    let mut scene = Scene::new();
    scene.set_look(Look::Flythrough);
    scene.add_shape(&Shape::new(Mesh::cuboid([1.0; 3])).unwrap(), [0.0; 3]).unwrap();
    scene.set_sky_entries(10, 20);
    let level_view = Settings::new().size(32, 32).eye([0.0, 0.0, 10.0]).target([0.0; 3]);
    let mut renderer = Renderer::new().unwrap();

    for green in [0, 200] {
        scene.set_palette(&Palette::new(std::array::from_fn(|entry| [entry as u8, green, 0])));
        let picture = renderer.render(&scene, &level_view).unwrap();
        assert_eq!(picture.pixels().first(), Some(&[10, green, 0, 255]));
        assert_eq!(picture.pixels().last(), Some(&[20, green, 0, 255]));
    }
}
