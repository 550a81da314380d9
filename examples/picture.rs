//! A file to a picture: `cargo run --release --example picture -- samples/rastrum.obj pen.png`

use rastrum::{Model, Renderer, Settings};

fn main() -> rastrum::Result<()> {
    let mut arguments = std::env::args().skip(1);
    let model = Model::open(arguments.next().unwrap_or("samples/rastrum.obj".into()))?;
    model.warnings().iter().for_each(|warning| eprintln!("{warning}"));
    let picture = Renderer::new()?.render(&model, &Settings::new().size(800, 600))?;
    picture.save(arguments.next().unwrap_or("picture.png".into()))
}
