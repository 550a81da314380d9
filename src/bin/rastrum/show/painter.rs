//! Composes the pages of the show on the canvas.

use rastrum::{Model, Renderer, Settings};

use super::backdrop::{Staff, draw_logo, draw_masthead, draw_sky};
use super::canvas::{CENTER_X, Canvas, Label, Rect};
use super::cards::Card;
use super::menu::{BUTTON_COUNT, blurb, draw_button};
use super::palette::Paint;
use super::state::{Page, State};
use crate::demos::{self, DEMOS};
use crate::failure::Failure;

/// Where the title page shows the pen.
const TITLE_PEN: Rect = Rect { left: 40, top: 66, width: 240, height: 158 };
/// Where the menu shows the selected scene.
const PREVIEW: Rect = Rect { left: 136, top: 62, width: 172, height: 129 };

const FIRE_STEPS_PER_SECOND: f64 = 40.0;
/// The brightness that a new page gains in a second, up to 1.
const FADE_IN_RATE: f32 = 2.5;
/// The pixels a second at which the nibs draw the staff under a card.
const NIB_SPEED: f32 = 170.0;

pub struct Painter {
    canvas: Canvas,
    inset: InsetRenderer,
    cast: Cast,
    last_page: Page,
    /// The steps of fire from the start of the show to the last frame.
    last_fire_step: u64,
}

impl Painter {
    pub fn new() -> Result<Self, Failure> {
        Ok(Self {
            canvas: Canvas::new(),
            inset: InsetRenderer { renderer: Renderer::new()?, pixels: Vec::new() },
            cast: Cast { pen: demos::open("rastrum", &Model::options())?, scenes: Default::default() },
            last_page: Page::Intro,
            last_fire_step: 0,
        })
    }

    /// Paints the current page, and returns the canvas's RGBA pixels.
    pub fn paint(&mut self, state: &State) -> Result<&[[u8; 4]], Failure> {
        if self.last_page != state.page {
            self.last_page = state.page;
            self.canvas.clear_fire();
        }
        let fire_step = (state.clock * FIRE_STEPS_PER_SECOND) as u64;
        let fire_steps_due = fire_step - self.last_fire_step;
        self.last_fire_step = fire_step;

        draw_sky(&mut self.canvas, state.clock as f32);
        match state.page {
            Page::Title => self.paint_title(state)?,
            Page::Menu => self.paint_menu(state)?,
            _ => {
                let staff = Staff { center_y: 186, scale: 1.0, clock: state.clock as f32 };
                staff.draw_up_to(&mut self.canvas, state.page_seconds as f32 * NIB_SPEED);
                Card::of_page(state).draw(&mut self.canvas, fire_steps_due);
            }
        }
        Ok(self.canvas.resolve(state.page_seconds as f32 * FADE_IN_RATE, state.dissolved() as f32))
    }

    /// Paints only the current page's model, in a picture of `size`, and returns its RGBA pixels.
    pub fn paint_subject(&mut self, state: &State, size: [u32; 2]) -> Result<&[[u8; 4]], Failure> {
        let (model, settings) = self.cast.subject(state)?;
        self.inset.render(size, model, settings.antialias(true))?;
        Ok(&self.inset.pixels)
    }

    fn paint_title(&mut self, state: &State) -> Result<(), Failure> {
        let seconds = state.page_seconds;
        Staff { center_y: 150, scale: 1.0, clock: state.clock as f32 }.draw(&mut self.canvas);

        let settings = Settings::new().background([0; 4]).antialias(false).ambient(0.5).turn(seconds * 50.0 - 60.0);
        self.inset.draw(&mut self.canvas, TITLE_PEN, &self.cast.pen, settings)?;

        // The logo drops in, and bounces to rest within a second.
        let energy = (1.0 - seconds).max(0.0);
        let bounce = energy * energy * libm::cos(seconds * 9.0).abs();
        draw_logo(&mut self.canvas, 14 - (70.0 * bounce) as i32, 6);

        let pulse = 0.75 + 0.25 * libm::sinf(seconds as f32 * 5.0);
        self.canvas.write(small_label("fast 3D that needs no GPU", 63), Paint::Night(0.85));
        self.canvas.write(small_label("press any key", 226), Paint::Fire(pulse));
        Ok(())
    }

    fn paint_menu(&mut self, state: &State) -> Result<(), Failure> {
        draw_masthead(&mut self.canvas, state.clock as f32);
        for button in 0..BUTTON_COUNT {
            draw_button(&mut self.canvas, button, button == state.selected);
        }
        self.paint_preview(state)?;
        self.canvas.write(small_label("mouse or arrows   U: music   Esc: quit", 228), Paint::Night(0.72));
        Ok(())
    }

    /// Paints the selected scene, or else the pen, in a frame and over its caption.
    fn paint_preview(&mut self, state: &State) -> Result<(), Failure> {
        self.canvas.fill(PREVIEW.grown(2), |x, y| Some(Paint::Night(if x == 0 || y == 0 { 0.3 } else { 0.75 })));

        let (model, settings) = self.cast.subject(state)?;
        self.inset.draw(&mut self.canvas, PREVIEW, model, settings)?;
        for (row, text) in (0..).zip(blurb(state.selected)) {
            let top = PREVIEW.top + PREVIEW.height + 8 + 11 * row;
            self.canvas.write(Label { text, center_x: PREVIEW.center_x(), top, scale: 1 }, Paint::Fire(0.85));
        }
        Ok(())
    }
}

fn small_label(text: &str, top: i32) -> Label<'_> {
    Label { text, center_x: CENTER_X, top, scale: 1 }
}

/// The models that the pages show.
struct Cast {
    pen: Model,
    /// Each scene is built when it is first previewed.
    scenes: [Option<Model>; DEMOS.len()],
}

impl Cast {
    /// The scene that the menu has selected, or else the turning pen.
    fn subject(&mut self, state: &State) -> Result<(&Model, Settings), Failure> {
        let settings = Settings::new().time(state.clock);
        let Some(demo) = DEMOS.get(state.selected).filter(|_| state.page == Page::Menu) else {
            return Ok((&self.pen, settings.turn(state.clock * 40.0).background([0, 0, 0, u8::MAX])));
        };
        let scene = match &mut self.scenes[state.selected] {
            Some(scene) => scene,
            unbuilt => unbuilt.insert(demos::open(demo.name, &Model::options())?),
        };
        Ok((scene, settings))
    }
}

/// Draws models into rectangles of the canvas.
struct InsetRenderer {
    renderer: Renderer,
    pixels: Vec<[u8; 4]>,
}

impl InsetRenderer {
    fn render(&mut self, [width, height]: [u32; 2], model: &Model, settings: Settings) -> Result<(), Failure> {
        self.pixels.resize((width * height) as usize, [0; 4]);
        self.renderer.render_into(model, &settings.size(width, height), &mut self.pixels)?;
        Ok(())
    }

    /// Dithers the picture to the palette. Its transparent pixels leave the canvas as it is.
    fn draw(&mut self, canvas: &mut Canvas, rect: Rect, model: &Model, settings: Settings) -> Result<(), Failure> {
        self.render([rect.width as u32, rect.height as u32], model, settings)?;
        canvas.fill(rect, |x, y| {
            let [red, green, blue, alpha] = self.pixels[(y * rect.width + x) as usize];
            (alpha > 0).then_some(Paint::Rgb([red, green, blue]))
        });
        Ok(())
    }
}
