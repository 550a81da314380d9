//! A mesh built in code, drawn to `ripples.png` and saved as `ripples.glb`.

use rastrum::{Mesh, Model, Renderer, Settings};

/// Vertices along a side.
const SIDE: u32 = 100;

fn main() -> rastrum::Result<()> {
    let mut positions = Vec::new();
    let mut colors = Vec::new();
    for vertex in 0..SIDE * SIDE {
        let [x, z] = [vertex % SIDE, vertex / SIDE].map(|step| step as f32 / SIDE as f32 * 20.0 - 10.0);
        let radius = x.hypot(z);
        let height = 3.0 * (radius * 1.5).cos() / (1.0 + radius / 2.0);
        positions.push([x, height, z]);
        colors.push([(120.0 + 70.0 * height) as u8, 170, 255, 255]);
    }
    let corners = (0..SIDE * (SIDE - 1)).filter(|vertex| vertex % SIDE < SIDE - 1);
    let quads = corners.map(|corner| [corner, corner + SIDE, corner + SIDE + 1, corner + 1]);
    let model = Model::from_meshes([Mesh::new(positions).polygons(quads).vertex_colors(colors)])?;

    Renderer::new()?.render(&model, &Settings::new())?.save("ripples.png")?;
    for warning in model.save("ripples.glb")? {
        eprintln!("{warning}");
    }
    Ok(())
}
