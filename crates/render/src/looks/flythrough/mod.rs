//! The `flythrough` look: flat shades from a VGA palette, painted from far to near.

mod depth_sort;
mod dialect;
mod lights;
mod list;
mod poster;
mod shades;

use glam::DVec2;
use rastrum_raster::scanline::EdgeRule;
use rastrum_scene::Scene;

use crate::camera::lens::NativeLens;
use crate::camera::view::View;
use crate::frame::snapshot::Frame;
use crate::frame::target::{Pass, RenderTarget};
use crate::looks::flat::native::FillRule;
use crate::looks::flat::painter::Painter;
use crate::looks::interface::LookRenderer;
use crate::passes::backdrop::{draw_background, draw_foreground};
use crate::prepare::cluster::variant::MeshVariant;
use crate::settings::builder::Settings;
use crate::settings::options::Sort;
use dialect::Dialect;
use lights::Lights;
use list::PolygonList;

/// *Black Art*'s near and far planes, in the model's units.
const BOOK_NEAR: f64 = 100.0;
const BOOK_FAR: f64 = 3000.0;

/// Both end rows and both end pixels are drawn, and the right edge starts half a pixel further right.
const FILL_RULE: FillRule = FillRule {
    edges: EdgeRule {
        fills_last_row: true,
        step_bits: 32,
        columns: |left, right| left as i32..(right + 0.5) as i32 + 1,
    },
    snap: |point| [point.x as i32, point.y as i32],
    splits_triangles: true,
    clips: true,
};

#[derive(Default)]
pub(super) struct Flythrough {
    polygons: PolygonList,
    painter: Painter,
}

impl LookRenderer for Flythrough {
    /// A viewing distance of 200, and 0.8 of that downwards for the tall pixels.
    const NATIVE_LENS: Option<NativeLens> =
        Some(NativeLens { focal_length: Some(DVec2::new(200.0, 160.0)), principal_point: DVec2::new(160.0, 100.0) });

    const PASSES: &[Pass<Self>] = &[draw_background, Self::paint_polygons, draw_foreground];

    fn mesh_variant(_: &Scene, _: &Settings) -> Option<MeshVariant> {
        None
    }

    fn clear_color(frame: &Frame) -> [u8; 4] {
        frame.environment().palette().pixel(0)
    }
}

impl Flythrough {
    fn paint_polygons(&mut self, frame: &Frame, target: &mut RenderTarget) {
        let dialect = Dialect::of(frame);
        let book_view = book_view(frame, dialect);
        let frame = &Frame { view: book_view.as_ref().unwrap_or(frame.view), ..*frame };
        // The frustum that instances were culled with is not the book's.
        let instances = if book_view.is_some() { &frame.visible.shown } else { &frame.visible.in_frustum };

        target.visibility = self.polygons.build(frame, instances, &Lights::of(frame, dialect));
        let rule = FillRule { clips: book_view.is_none(), ..FILL_RULE };
        self.painter.paint(frame, target, &self.polygons.shaded(frame), &rule, Sort::Painter);
    }
}

/// The view with *Black Art*'s planes, which suit its own models seen from an eye placed as its programs placed it.
fn book_view(frame: &Frame, dialect: Option<Dialect>) -> Option<View> {
    let settings = frame.settings;
    let is_as_in_book = settings.native && dialect == Some(Dialect::BlackArt) && settings.eye.is_some();
    let has_own_planes = settings.near.is_some() || settings.far.is_some() || settings.projection.is_some();
    let view = frame.view;
    (is_as_in_book && !has_own_planes).then(|| View { near: BOOK_NEAR / view.unit, far: BOOK_FAR / view.unit, ..*view })
}
