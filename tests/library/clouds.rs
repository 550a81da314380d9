//! Framing and drawing point clouds and Gaussian splats.

use rastrum::{Model, Picture, Renderer, Settings};

fn draw(name: &str, bytes: &[u8]) -> Picture {
    let model = Model::options().from_memory(name, bytes, &[]).unwrap();
    Renderer::new().unwrap().render(&model, &Settings::new().size(64, 64)).unwrap()
}

/// A grid of 400 red points with these `others`.
fn cloud(others: &[[i32; 3]]) -> Picture {
    let grid = (0..400).map(|index| [index % 20, index / 20, 0]);
    let points: String = grid.chain(others.iter().copied()).map(|[x, y, z]| format!("{x} {y} {z} 255 0 0\n")).collect();
    draw("a.off", format!("COFF\n{} 0 0\n{points}", 400 + others.len()).as_bytes())
}

fn red_pixels(picture: &Picture) -> usize {
    picture.pixels().iter().filter(|&&[red, green, _, _]| red > green.saturating_add(40)).count()
}

#[test]
fn a_few_far_outliers_do_not_change_the_view() {
    assert!(cloud(&[[0, 9000, 0], [0, -9000, 0]]).pixels() == cloud(&[]).pixels());
}

#[test]
fn near_strays_and_large_far_groups_are_framed() {
    assert!(cloud(&[[0, 50, 0]]).pixels() != cloud(&[]).pixels());
    assert!(red_pixels(&cloud(&[[0, 9000, 0]; 40])) < red_pixels(&cloud(&[])) / 4);
}

#[test]
fn a_lone_splat_of_any_size_fills_the_picture() {
    for size in [0.001, 1.0, 1000.0] {
        let mut file: Vec<u8> = [0.0, 0.0, 0.0, size, size, size].into_iter().flat_map(f32::to_le_bytes).collect();
        file.extend([255, 0, 0, 255, 255, 128, 128, 128]);
        let count = red_pixels(&draw("a.splat", &file));
        assert!((1000..3300).contains(&count), "{count} at {size}");
    }
}
