//! Aids that are drawn over a finished picture, in any look: a grid under the model, and the axes in a corner.

mod axes;
mod grid;
mod rays;

use rastrum::{Model, Picture, Renderer, Settings};

use grid::Grid;
use rays::Rays;

#[derive(Clone, Copy, clap::Args)]
#[command(next_help_heading = "Guides")]
pub struct GuideFlags {
    /// Draw a grid under the model, whose squares are a power of ten of its units
    #[arg(long)]
    pub grid: bool,
    /// Show the directions of x, y and z in a corner
    #[arg(long)]
    pub axes: bool,
}

/// The guides of one model.
pub struct Guides {
    pub shown: GuideFlags,
    /// Fitted when it is first shown, since that measures the model.
    grid: Option<Grid>,
}

impl Guides {
    pub fn new(shown: GuideFlags) -> Self {
        Self { shown, grid: None }
    }

    /// Draws over the `picture` that `settings` gave of `model`. A contact sheet has no one camera, and gets none.
    pub fn draw(
        &mut self,
        renderer: &mut Renderer,
        model: &Model,
        settings: &Settings,
        picture: &mut Picture,
    ) -> rastrum::Result<()> {
        if !(self.shown.grid || self.shown.axes) || model.is_collection() {
            return Ok(());
        }
        let rays = Rays::new(model, settings)?;
        if self.shown.grid {
            self.grid = self.grid.or_else(|| model.bounds().map(Grid::under));
            if let Some(grid) = self.grid {
                grid.draw(&rays, &renderer.depths(model, settings)?, picture);
            }
        }
        if self.shown.axes {
            axes::draw(&rays, picture);
        }
        Ok(())
    }
}
