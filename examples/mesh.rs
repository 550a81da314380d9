//! A mesh built in code, drawn to `ripples.png` and saved as `ripples.glb`.

use rastrum::{Mesh, Model, Renderer, Settings};

/// Vertices along a side.
const SIDE: u32 = 100;

fn main() -> rastrum::Result<()> {
    let place = |vertex: u32| {
        let [x, z] = [vertex % SIDE, vertex / SIDE].map(|at| at as f32 / SIDE as f32 * 20.0 - 10.0);
        [x, 3.0 * (x.hypot(z) * 1.5).cos() / (1.0 + x.hypot(z) / 2.0), z]
    };
    let places = (0..SIDE * SIDE).map(place);
    let quads =
        (0..SIDE * (SIDE - 1)).filter(|at| at % SIDE < SIDE - 1).map(|at| [at, at + SIDE, at + SIDE + 1, at + 1]);
    let colors = places.clone().map(|[_, height, _]| [(120.0 + 70.0 * height) as u8, 170, 255, 255]);
    let model = Model::from_meshes([Mesh::new(places).polygons(quads).vertex_colors(colors)])?;

    Renderer::new()?.render(&model, &Settings::new())?.save("ripples.png")?;
    model.save("ripples.glb").map(drop)
}
