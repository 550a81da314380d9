//! The `irobot` look: flat shades in eight steps from 64 colours, with no depth buffer.
//!
//! The game's own objects are display lists, which order their surfaces themselves. Any other still scene is ordered by
//! a BSP tree. Only a scene that moves, or is too large for a tree, falls back on a depth buffer.

mod bsp_tree;
mod display_lists;
mod hues;
mod meshes;

use glam::DVec2;
use rastrum_raster::scanline::EdgeRule;
use rastrum_scene::Scene;
use rastrum_scene::retro::irobot::{DisplayList, FLIP, LIGHT, ONE};

use crate::camera::lens::NativeLens;
use crate::frame::snapshot::Frame;
use crate::frame::target::{Pass, RenderTarget};
use crate::looks::flat::native::FillRule;
use crate::looks::flat::painter::Painter;
use crate::looks::interface::LookRenderer;
use crate::passes::backdrop::{draw_background, draw_foreground};
use crate::prepare::cluster::variant::MeshVariant;
use crate::settings::builder::Settings;
use crate::settings::options::Sort;
use bsp_tree::BspTree;
use display_lists::WalkedLists;
use meshes::FacetList;

/// The column and the row of the optical axis.
const SCREEN_CENTRE: i32 = 128;

/// Edges step with 7 fraction bits, and a span leaves out its left end.
const FILL_RULE: FillRule = FillRule {
    edges: EdgeRule {
        fills_last_row: true,
        step_bits: 7,
        columns: |left, right| left.floor() as i32 + 1..right.floor() as i32 + 1,
    },
    snap: |point| point.to_array().map(truncate_towards_centre),
    splits_triangles: false,
    clips: true,
};

#[derive(Default)]
pub(super) struct IRobot {
    lists: WalkedLists,
    facets: FacetList,
    painter: Painter,
}

impl LookRenderer for IRobot {
    const NATIVE_LENS: Option<NativeLens> = Some(NativeLens {
        focal_length: Some(DVec2::splat(256.0)),
        principal_point: DVec2::splat(SCREEN_CENTRE as f64),
    });

    const PASSES: &[Pass<Self>] = &[draw_background, Self::paint_polygons, draw_foreground];

    fn mesh_variant(_: &Scene, _: &Settings) -> Option<MeshVariant> {
        None
    }

    fn clear_color(_: &Frame) -> [u8; 4] {
        [0, 0, 0, u8::MAX]
    }
}

impl IRobot {
    fn paint_polygons(&mut self, frame: &Frame, target: &mut RenderTarget) {
        target.estimate_visibility(frame);
        let to_light = frame.override_light().unwrap_or_else(|| -FLIP.transform_vector3(LIGHT.as_dvec3() / ONE));
        let wants_order = frame.settings.sort != Some(Sort::Depth);

        if wants_order && has_only_display_lists(frame) {
            target.warning = self.lists.walk_all(frame, to_light);
            return self.painter.paint(frame, target, &self.lists, &FILL_RULE, Sort::Painter);
        }
        let tree = if wants_order { BspTree::of(&frame.scene) } else { None };
        let sort = match tree {
            Some(tree) => {
                self.facets.list_tree(frame, tree, to_light);
                Sort::Painter
            }
            None => {
                self.facets.list_instances(frame, to_light);
                Sort::Depth
            }
        };
        self.painter.paint(frame, target, &self.facets.shaded(frame), &FILL_RULE, sort);
    }
}

fn has_only_display_lists(frame: &Frame) -> bool {
    let mut meshes = frame.visible.shown.iter().map(|instance| frame.scene.mesh(instance.mesh).mesh());
    meshes.all(|mesh| mesh.extensions.contains::<DisplayList>())
}

/// The mathbox's integer division rounded towards the middle of the screen.
fn truncate_towards_centre(coordinate: f64) -> i32 {
    // The factor keeps an exact quotient from rounding to just under itself.
    SCREEN_CENTRE + ((coordinate - f64::from(SCREEN_CENTRE)) * (1.0 + 2e-6)) as i32
}
