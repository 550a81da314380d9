//! Recognising a document, and the order in which it is read.

use memchr::memmem;

use super::animation;
use super::document::Document;
use super::materials::Materials;
use super::nodes::Graph;
use super::transform::Space;
use crate::base::error::Error;
use crate::base::text;
use crate::base::warnings::Warnings;
use crate::model::file_axes::FileAxes;
use crate::model::loaded::Model;
use crate::model::source::Source;

pub(crate) fn sniff(head: &[u8]) -> bool {
    let text = text::decode(head);
    text.trim_ascii_start().starts_with(b"<") && memmem::find(&text, b"<COLLADA").is_some()
}

pub(crate) fn read(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let text = text::decode(source.bytes);
    let document = Document::parse(source.name, &text, source.options.limits)?;
    if document.root().name() != "COLLADA" {
        return Err(Error::new(source.name, "not a Collada document: its root element is not <COLLADA>"));
    }
    document.warnings.replace(std::mem::take(warnings));

    let mut graph = Graph::build(&document, Materials::new(source, &document))?;
    graph.scene.clips = animation::clips(&document, &graph)?;
    graph.scene.extensions.insert(FileAxes(Space::SCENE.within(document.root()).to_y_up));
    *warnings = document.warnings.take();

    let Graph { mut scene, materials, .. } = graph;
    materials.finish(&document, &mut scene, warnings)?;
    Model::of_nodes(scene, source)
}
