//! Depths and ids from one render: what is under the middle of the picture, and how much of it each object takes.

use rastrum::{Buffers, Model, Renderer, Settings};

fn main() -> rastrum::Result<()> {
    let model = Model::open("samples/rastrum.obj")?;
    let mut depths = vec![0.0; 320 * 240];
    let mut ids = vec![0; 320 * 240];
    let buffers = Buffers::new().depth(&mut depths).ids(&mut ids);
    Renderer::new()?.render_buffers(&model, &Settings::new().size(320, 240), buffers)?;

    println!("the middle of the picture is {:.2} units ahead", depths[120 * 320 + 160]);
    for (node, id) in model.nodes_at(0.0).zip(1..) {
        println!("{}: {} pixels", node.name, ids.iter().filter(|&&found| found == id).count());
    }
    Ok(())
}
