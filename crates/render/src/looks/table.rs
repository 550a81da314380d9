//! The one place that names every look.

use std::panic::{RefUnwindSafe, UnwindSafe};

use rastrum_scene::{Look, Scene};

use crate::camera::lens::NativeLens;
use crate::frame::snapshot::Frame;
use crate::frame::target::RenderTarget;
use crate::looks::flythrough::Flythrough;
use crate::looks::interface::LookRenderer;
use crate::looks::irobot::IRobot;
use crate::looks::jaguar::Jaguar;
use crate::looks::modern::Modern;
use crate::looks::spotlight::Spotlight;
use crate::looks::voodoo::Voodoo;
use crate::prepare::cluster::variant::MeshVariant;
use crate::prepare::posed::PosedScene;
use crate::settings::builder::Settings;

/// In the order of [`Look`]'s variants. A look that lacks a row, or has it in the wrong place, does not compile.
const LOOKS: [Row; Look::ALL.len()] = [
    Row::new::<Modern>(Look::Modern),
    Row::new::<Flythrough>(Look::Flythrough),
    Row::new::<Spotlight>(Look::Spotlight),
    Row::new::<Jaguar>(Look::Jaguar),
    Row::new::<IRobot>(Look::IRobot),
    Row::new::<Voodoo>(Look::Voodoo),
];

const _: () = {
    let mut index = 0;
    while index < LOOKS.len() {
        assert!(LOOKS[index].look as usize == index);
        index += 1;
    }
};

struct Row {
    look: Look,
    native_lens: Option<NativeLens>,
    mesh_variant: fn(&Scene, &Settings) -> Option<MeshVariant>,
    new_renderer: fn() -> Box<dyn AnyLook>,
}

impl Row {
    const fn new<L: LookRenderer>(look: Look) -> Self {
        Self {
            look,
            native_lens: L::NATIVE_LENS,
            mesh_variant: L::mesh_variant,
            new_renderer: || Box::new(L::default()),
        }
    }
}

/// A [`LookRenderer`] with its type erased.
trait AnyLook: Send + Sync + UnwindSafe + RefUnwindSafe {
    fn draw(&mut self, frame: &Frame, target: &mut RenderTarget);
}

impl<L: LookRenderer> AnyLook for L {
    fn draw(&mut self, frame: &Frame, target: &mut RenderTarget) {
        let prop = L::prop(frame);
        let frame = &Frame { scene: PosedScene { prop: prop.as_ref(), ..frame.scene }, ..*frame };
        target.clear_color = Some(L::clear_color(frame));
        for pass in L::PASSES {
            pass(self, frame, target);
        }
    }
}

/// The working memory of each look that has been used.
#[derive(Default)]
pub(crate) struct Looks([Option<Box<dyn AnyLook>>; LOOKS.len()]);

impl Looks {
    pub fn draw(&mut self, look: Look, frame: &Frame, target: &mut RenderTarget) {
        self.0[look as usize].get_or_insert_with(LOOKS[look as usize].new_renderer).draw(frame, target);
    }
}

/// The projection of a look's original, if it had a fixed one.
pub(crate) fn native_lens(look: Look) -> Option<NativeLens> {
    LOOKS[look as usize].native_lens
}

/// The clusters that a look draws with `settings`; `None` if it draws whole polygons.
pub(crate) fn mesh_variant(look: Look, scene: &Scene, settings: &Settings) -> Option<MeshVariant> {
    (LOOKS[look as usize].mesh_variant)(scene, settings)
}
