//! The trait that every look implements.

use std::panic::{RefUnwindSafe, UnwindSafe};

use rastrum_scene::Scene;

use crate::camera::lens::NativeLens;
use crate::frame::snapshot::Frame;
use crate::frame::target::Pass;
use crate::prepare::cluster::variant::MeshVariant;
use crate::prepare::posed::Prop;
use crate::settings::builder::Settings;

/// A way of drawing. The implementing type is the look's working memory, through which its passes hand on their results.
/// No picture may depend on what an earlier frame left there.
pub(super) trait LookRenderer: Default + Send + Sync + UnwindSafe + RefUnwindSafe + 'static {
    /// The original's projection, if it had a fixed one.
    const NATIVE_LENS: Option<NativeLens>;

    /// A frame, in order.
    const PASSES: &[Pass<Self>];

    /// The colour behind everything, unless the settings or the scene give a background.
    fn clear_color(frame: &Frame) -> [u8; 4];

    /// The clusters that the look draws, into which skins and morphs are deformed; `None` if it draws whole polygons.
    fn mesh_variant(_scene: &Scene, settings: &Settings) -> Option<MeshVariant> {
        Some(MeshVariant::new(settings.shading, settings.edges))
    }

    /// A mesh that the look adds to the scene.
    fn prop(_frame: &Frame) -> Option<Prop> {
        None
    }
}
