//! Depths and ids as slices: what is under the middle of the picture, and how much of it each object takes.

use rastrum::{Model, Renderer, Settings};

fn main() -> rastrum::Result<()> {
    let (model, mut renderer) = (Model::open("samples/rastrum.obj")?, Renderer::new()?);
    let settings = Settings::new().size(320, 240);
    let (depths, ids) = (renderer.depths(&model, &settings)?, renderer.ids(&model, &settings)?);

    println!("the middle of the picture is {:.2} units ahead", depths[120 * 320 + 160]);
    for (node, id) in model.nodes_at(0.0).zip(1..) {
        println!("{}: {} pixels", node.name, ids.iter().filter(|&&found| found == id).count());
    }
    Ok(())
}
