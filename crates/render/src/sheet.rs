//! A contact sheet: each object of a collection in a cell of its own, over its name.

use rastrum_scene::{Content, Environment, Node, Scene, font};

use crate::{DrawError, Renderer, Report, Settings, Stage};

/// Grey, since some objects are black and all have black sides.
const GROUND: [u8; 4] = [0x38, 0x38, 0x40, 0xFF];
const LETTERS: [u8; 4] = [0xE0, 0xE0, 0xE0, 0xFF];

pub(crate) fn draw(
    renderer: &mut Renderer,
    stage: &Stage,
    settings: &Settings,
    size: [u32; 2],
    pixels: &mut [[u8; 4]],
) -> Result<Report, DrawError> {
    let ([width, height], members) = (size.map(|side| side as usize), stage.members());
    let cell_for = |columns: usize| [width / columns, height / members.len().div_ceil(columns).max(1)];
    let columns = (1..=members.len()).max_by_key(|&columns| cell_for(columns).into_iter().min()).unwrap_or(1);
    let [across, down] = cell_for(columns).map(|side| side.max(1));
    let scale = (across / 120).clamp(1, 3);
    let label_height = if down > 3 * font::CELL[1] { (font::CELL[1] + 2) * scale } else { 0 };

    let ground = settings.background.unwrap_or(GROUND);
    let settings = settings.clone().native(false).size(across as u32, (down - label_height) as u32).background(ground);
    let (mut cell, mut report) = (Vec::new(), None::<Report>);
    pixels.fill(ground);
    for (number, member) in members.iter().enumerate() {
        cell.clear();
        cell.resize(across * down, ground);
        let drawn = renderer.draw(member, &settings, &mut cell[..across * (down - label_height)])?;
        report = Some(report.map_or(drawn, |so_far| Report {
            blank: so_far.blank.and(drawn.blank),
            fault: so_far.fault.or(drawn.fault),
        }));

        let name = &member.scene().nodes[0].name;
        let left = across.saturating_sub(name.len() * font::CELL[0] * scale) / 2;
        let letters = if ground[..3].iter().all(|&channel| channel > 0xA0) { GROUND } else { LETTERS };
        font::write(&mut cell, across, [left, down - label_height], scale, name, letters);
        for (row, drawn) in pixels.chunks_mut(width).skip(number / columns * down).zip(cell.chunks(across)) {
            row.iter_mut().skip(number % columns * across).zip(drawn).for_each(|(pixel, drawn)| *pixel = *drawn);
        }
    }
    Ok(report.unwrap_or_default())
}

/// A stage for each node of a collection that has a mesh.
pub(crate) fn members(scene: &Scene) -> Vec<Stage> {
    let member = |node: &Node| {
        let (nodes, meshes) =
            (vec![Node::new(&node.name, Content::Mesh(0))], vec![scene.meshes[node.content.finest_mesh()?].clone()]);
        let environment = Environment { look: scene.environment.look, ..Environment::default() };
        Some(Stage::new(Scene { nodes, meshes, materials: scene.materials.clone(), environment, ..Scene::default() }))
    };
    scene.nodes.iter().filter_map(member).collect()
}
