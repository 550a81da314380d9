//! A contact sheet: each object of a collection in a cell of its own, over its name.
//!
//! Depths, normals and ids are laid out in the same cells, each as its own camera sees it.

use rastrum_scene::{Content, Environment, Node, Scene, font};

use crate::error::DrawError;
use crate::frame::buffers::{AovBuffers, Buffers};
use crate::prepare::node_number::node_number;
use crate::prepare::posed::InstanceSource;
use crate::prepare::scene::PreparedScene;
use crate::report::Report;
use crate::settings::builder::Settings;

/// The default background. It is grey, since some objects are black and all have black sides.
const DARK: [u8; 4] = [0x38, 0x38, 0x40, 0xFF];
const LIGHT: [u8; 4] = [0xE0, 0xE0, 0xE0, 0xFF];

/// Draws one object with some settings into some buffers.
type DrawObject<'a> = dyn FnMut(&PreparedScene, &Settings, Buffers) -> Result<Report, DrawError> + 'a;

/// The objects of a collection.
struct Objects(Vec<Object>);

/// One node of a collection, as a scene by itself.
struct Object {
    /// Its index in the collection.
    node: u32,
    alone: PreparedScene,
}

/// One of the sheet's buffers, with room for one cell of it.
struct Layer<'a, T> {
    sheet: &'a mut [T],
    cell: Vec<T>,
    /// The value where nothing is.
    blank: T,
}

/// The layout of a sheet, in pixels.
struct Grid {
    sheet_width: usize,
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
        Self { sheet_width: width, columns, cell_width, cell_height, label_height, font_scale }
    }

    fn picture_height(&self) -> usize {
        self.cell_height - self.label_height
    }

    fn write_label(&self, cell: &mut [[u8; 4]], name: &str, color: [u8; 4]) {
        let [glyph_width, _] = font::CELL;
        let left = self.cell_width.saturating_sub(name.len() * glyph_width * self.font_scale) / 2;
        font::write(cell, self.cell_width, [left, self.picture_height()], self.font_scale, name, color);
    }
}

impl<'a, T: Copy> Layer<'a, T> {
    fn new(sheet: &'a mut [T], grid: &Grid, blank: T) -> Self {
        sheet.fill(blank);
        Self { sheet, cell: vec![blank; grid.cell_width * grid.cell_height], blank }
    }

    /// Blanks the cell, and returns the part of it that lies above the label.
    fn start_cell(&mut self, grid: &Grid) -> &mut [T] {
        self.cell.fill(self.blank);
        &mut self.cell[..grid.cell_width * grid.picture_height()]
    }

    /// Copies the cell to its place on the sheet. What does not fit is cut off.
    fn paste(&mut self, grid: &Grid, index: usize) {
        let top = index / grid.columns * grid.cell_height;
        let left = index % grid.columns * grid.cell_width;
        let sheet_rows = self.sheet.chunks_mut(grid.sheet_width).skip(top);
        for (sheet_row, cell_row) in sheet_rows.zip(self.cell.chunks(grid.cell_width)) {
            for (to, from) in sheet_row.iter_mut().skip(left).zip(cell_row) {
                *to = *from;
            }
        }
    }
}

/// Draws the sheet of `collection` into `buffers`. It is blank only if every cell is.
pub(crate) fn draw(
    collection: &PreparedScene,
    settings: &Settings,
    buffers: Buffers,
    size: [usize; 2],
    draw_object: &mut DrawObject,
) -> Result<Report, DrawError> {
    let Objects(objects) = collection.cache.get_or_init(|| Objects::of(collection.scene()));
    let [width, height] = size;
    let grid = &Grid::new(width, height, objects.len());
    let background = settings.background.unwrap_or(DARK);
    let label_color = if background[..3].iter().all(|&channel| channel > 0xA0) { DARK } else { LIGHT };
    let cell_settings = settings
        .clone()
        .native(false)
        .size(grid.cell_width as u32, grid.picture_height() as u32)
        .background(background);

    let mut color = buffers.color.map(|sheet| Layer::new(sheet, grid, background));
    let mut depth = buffers.aovs.depth.map(|sheet| Layer::new(sheet, grid, AovBuffers::NO_DEPTH));
    let mut normals = buffers.aovs.normals.map(|sheet| Layer::new(sheet, grid, [0.0; 3]));
    let mut ids = buffers.aovs.ids.map(|sheet| Layer::new(sheet, grid, AovBuffers::NO_ID));
    let mut report = Report::default();
    for (index, object) in objects.iter().enumerate() {
        let aovs = AovBuffers {
            depth: depth.as_mut().map(|layer| layer.start_cell(grid)),
            normals: normals.as_mut().map(|layer| layer.start_cell(grid)),
            ids: ids.as_mut().map(|layer| layer.start_cell(grid)),
        };
        let cell = Buffers { color: color.as_mut().map(|layer| layer.start_cell(grid)), aovs };
        let drawn = draw_object(&object.alone, &cell_settings, cell)?;
        report.blank = if index == 0 { drawn.blank } else { report.blank.and(drawn.blank) };
        report.warning = report.warning.or(drawn.warning);

        if let Some(layer) = &mut color {
            grid.write_label(&mut layer.cell, &object.alone.scene().nodes[0].name, label_color);
            layer.paste(grid, index);
        }
        if let Some(layer) = &mut depth {
            layer.paste(grid, index);
        }
        if let Some(layer) = &mut normals {
            layer.paste(grid, index);
        }
        if let Some(layer) = &mut ids {
            let number = node_number(collection, InstanceSource::Node(object.node));
            for id in layer.cell.iter_mut().filter(|id| **id != AovBuffers::NO_ID) {
                *id = number;
            }
            layer.paste(grid, index);
        }
    }
    Ok(report)
}

impl Objects {
    fn of(collection: &Scene) -> Self {
        let mut objects = Vec::new();
        for (index, node) in (0..).zip(&collection.nodes) {
            let Some(mesh) = node.content.finest_mesh() else { continue };
            let alone = PreparedScene::new(Scene {
                nodes: vec![Node::new(&node.name, Content::Mesh(0))],
                meshes: vec![collection.meshes[mesh].clone()],
                materials: collection.materials.clone(),
                images: collection.images.clone(),
                environment: Environment { look: collection.environment.look, ..Environment::default() },
                ..Scene::default()
            });
            objects.push(Object { node: index, alone });
        }
        Self(objects)
    }
}
