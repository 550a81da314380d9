//! A contact sheet: each object of a collection in a cell of its own, over its name.

use rastrum_scene::{Content, Environment, Node, Scene, font};

use crate::error::DrawError;
use crate::prepare::scene::PreparedScene;
use crate::report::Report;
use crate::settings::builder::Settings;

/// The default background. It is grey, since some objects are black and all have black sides.
const DARK: [u8; 4] = [0x38, 0x38, 0x40, 0xFF];
const LIGHT: [u8; 4] = [0xE0, 0xE0, 0xE0, 0xFF];

/// Draws one object with some settings into some pixels.
type DrawObject<'a> = dyn FnMut(&PreparedScene, &Settings, &mut [[u8; 4]]) -> Result<Report, DrawError> + 'a;

/// The objects of a collection, each as a scene by itself.
struct Objects(Vec<PreparedScene>);

/// The layout of a sheet, in pixels.
struct Grid {
    columns: usize,
    cell_width: usize,
    /// With the label.
    cell_height: usize,
    /// 0 if a cell has no room for a label.
    label_height: usize,
    font_scale: usize,
}

impl Grid {
    /// The grid whose cells have the longest shorter side.
    fn new(width: usize, height: usize, cells: usize) -> Self {
        let cell_size = |columns: usize| [width / columns, height / cells.div_ceil(columns).max(1)];
        let columns = (1..=cells).max_by_key(|&columns| cell_size(columns).into_iter().min()).unwrap_or(1);
        let [cell_width, cell_height] = cell_size(columns).map(|side| side.max(1));
        let [_, glyph_height] = font::CELL;
        let font_scale = (cell_width / 120).clamp(1, 3);
        let label_height =
            if cell_height > 3 * glyph_height * font_scale { (glyph_height + 2) * font_scale } else { 0 };
        Self { columns, cell_width, cell_height, label_height, font_scale }
    }

    fn picture_height(&self) -> usize {
        self.cell_height - self.label_height
    }

    fn write_label(&self, cell: &mut [[u8; 4]], name: &str, color: [u8; 4]) {
        let [glyph_width, _] = font::CELL;
        let left = self.cell_width.saturating_sub(name.len() * glyph_width * self.font_scale) / 2;
        font::write(cell, self.cell_width, [left, self.picture_height()], self.font_scale, name, color);
    }

    /// Copies `cell` to its place on a sheet that is `width` pixels wide. What does not fit is cut off.
    fn paste(&self, cell: &[[u8; 4]], index: usize, sheet: &mut [[u8; 4]], width: usize) {
        let top = index / self.columns * self.cell_height;
        let left = index % self.columns * self.cell_width;
        for (sheet_row, cell_row) in sheet.chunks_mut(width).skip(top).zip(cell.chunks(self.cell_width)) {
            for (to, from) in sheet_row.iter_mut().skip(left).zip(cell_row) {
                *to = *from;
            }
        }
    }
}

/// Draws the sheet of `collection` into `pixels`, whose rows are `width` long. It is blank only if every cell is.
pub(crate) fn draw(
    collection: &PreparedScene,
    settings: &Settings,
    pixels: &mut [[u8; 4]],
    width: usize,
    draw_object: &mut DrawObject,
) -> Result<Report, DrawError> {
    let Objects(objects) = collection.cache.get_or_init(|| Objects::of(collection.scene()));
    let grid = Grid::new(width, pixels.len() / width, objects.len());
    let background = settings.background.unwrap_or(DARK);
    let label_color = if background[..3].iter().all(|&channel| channel > 0xA0) { DARK } else { LIGHT };
    let cell_settings = settings
        .clone()
        .native(false)
        .size(grid.cell_width as u32, grid.picture_height() as u32)
        .background(background);

    pixels.fill(background);
    let mut cell = vec![background; grid.cell_width * grid.cell_height];
    let mut report = Report::default();
    for (index, object) in objects.iter().enumerate() {
        cell.fill(background);
        let drawn = draw_object(object, &cell_settings, &mut cell[..grid.cell_width * grid.picture_height()])?;
        report.blank = if index == 0 { drawn.blank } else { report.blank.and(drawn.blank) };
        report.warning = report.warning.or(drawn.warning);
        grid.write_label(&mut cell, &object.scene().nodes[0].name, label_color);
        grid.paste(&cell, index, pixels, width);
    }
    Ok(report)
}

impl Objects {
    fn of(collection: &Scene) -> Self {
        let alone = |node: &Node| {
            Some(PreparedScene::new(Scene {
                nodes: vec![Node::new(&node.name, Content::Mesh(0))],
                meshes: vec![collection.meshes[node.content.finest_mesh()?].clone()],
                materials: collection.materials.clone(),
                images: collection.images.clone(),
                environment: Environment { look: collection.environment.look, ..Environment::default() },
                ..Scene::default()
            }))
        };
        Self(collection.nodes.iter().filter_map(alone).collect())
    }
}
