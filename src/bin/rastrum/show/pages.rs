//! What the intro, the title, the menu and the credits look like.

use rastrum::{Model, Renderer, Settings};

use super::frame::{Frame, HEIGHT, Ink, WIDTH};
use super::front::{BUTTONS, Front, Page, button};
use crate::demos::{self, DEMOS, random};
use crate::failure::Failure;

const MIDDLE: i32 = WIDTH / 2;
/// One for each nib.
const COLORS: [[u8; 3]; 5] = [[255, 73, 85], [255, 182, 0], [51, 219, 85], [51, 182, 255], [204, 109, 255]];
/// The left, top, width and height of the menu's window on a scene.
const PREVIEW: [i32; 4] = [136, 62, 172, 129];
const SMEARS_A_SECOND: f64 = 40.0;
/// The seconds between lines that arrive, and those for which a card of the credits stays.
const DELAY: f64 = 0.45;
const CARD_SECONDS: f64 = 4.6;

/// Lines that arrive one by one, and smear away together. The first is a heading.
type Card = &'static [&'static str];

const INTRO: Card = &["FIVE ENGINES", "from before the GPU,", "drawn with one pen"];
const CREDITS: [Card; 7] = [
    &["INSPIRED BY", "five engines, and", "those who made them"],
    &["I, ROBOT", "Dave Theurer and Atari, 1984", "Its mathbox was described", "by John Manfreda"],
    &["FLYTHROUGH", "A DOS course project, after", "Andre LaMothe's Black Art,", "and REND386 by Roehl and Stampe"],
    &["JAGUAR", "The New 3D library", "by Atari, 1995"],
    &["SPOTLIGHT", "The engine by Jochen Wilhelmy", "for Funk!, 1997"],
    &["GLIDE", "3dfx Interactive's Voodoo,", "and Robert Rose's report on it"],
    &["THANK YOU", "None of them endorses Rastrum.", "Its code, art and music", "are its own."],
];

pub struct Painter {
    frame: Frame,
    renderer: Renderer,
    pen: Model,
    /// Each is built when it is first shown.
    scenes: [Option<Model>; DEMOS.len()],
    pixels: Vec<[u8; 4]>,
    /// The page and the count of smears at the last frame.
    last: (Page, u64),
}

fn label(number: usize) -> &'static str {
    DEMOS.get(number).map_or_else(|| ["CREDITS", "QUIT"][number - DEMOS.len()], |demo| demo.title)
}

/// The card that is showing, and for how long it has been.
fn card(front: &Front) -> (Card, f64) {
    match front.page {
        Page::Credits => {
            (CREDITS[(front.seconds / CARD_SECONDS) as usize % CREDITS.len()], front.seconds % CARD_SECONDS)
        }
        _ => (INTRO, front.seconds),
    }
}

pub fn in_words(front: &Front) -> Vec<String> {
    let mark = |number| if number == front.chosen { format!("[{}]", label(number)) } else { label(number).into() };
    vec![match front.page {
        Page::Menu => (0..BUTTONS).map(mark).collect::<Vec<_>>().join(" "),
        Page::Title => "RASTRUM: press any key".into(),
        _ => card(front).0.join(" "),
    }]
}

impl Painter {
    pub fn new() -> Result<Self, Failure> {
        let (renderer, pen) = (Renderer::new()?, demos::open("rastrum", &Model::options())?);
        Ok(Self {
            frame: Frame::new(),
            renderer,
            pen,
            scenes: Default::default(),
            pixels: Vec::new(),
            last: (Page::Intro, 0),
        })
    }

    pub fn paint(&mut self, front: &Front) -> Result<&[[u8; 4]], Failure> {
        let (clock, smears) = (front.clock as f32, (front.clock * SMEARS_A_SECOND) as u64);
        let (last_page, last_smears) = std::mem::replace(&mut self.last, (front.page, smears));
        if last_page != front.page {
            self.frame.quench();
        }
        self.sky(clock);
        match front.page {
            Page::Title => self.title(front)?,
            Page::Menu => self.menu(front)?,
            _ => {
                self.staff(186, 1.0, clock, front.seconds as f32 * 170.0);
                self.text(card(front), smears - last_smears);
            }
        }
        Ok(self.frame.show(front.seconds as f32 * 2.5, front.leaving.map_or(0.0, |(_, share)| share as f32)))
    }

    /// Night, with stars that stream past.
    fn sky(&mut self, clock: f32) {
        self.frame
            .fill([0, 0, WIDTH, HEIGHT], |_, y| Some(Ink::Night(0.04 + 0.3 * (y as f32 / HEIGHT as f32).powi(2))));
        for star in 0..170 {
            let distance = (random(star, 0) - clock * 0.13).rem_euclid(1.0) + 0.02;
            let [x, y] = [1, 2].map(|axis| ((random(star, axis) - 0.5) * 260.0 / distance) as i32);
            self.frame.plot(MIDDLE + x, HEIGHT / 2 + y, Ink::Night(1.25 - distance));
        }
    }

    /// The five lines that a rastrum draws, as far as its nibs have `reached`.
    fn staff(&mut self, middle: i32, size: f32, clock: f32, reached: f32) {
        for (line, color) in (-2..).zip(COLORS) {
            let height = |x: i32| {
                let (x, line) = (x as f32, line as f32);
                middle
                    + (size
                        * (line * 8.0
                            + 15.0 * (x / 47.0 + clock * 1.7 + line * 0.22).sin()
                            + 6.0 * (x / 23.0 - clock * 1.1).sin())) as i32
            };
            let thickness = (3.0 * size).round().max(1.0) as i32;
            for x in 0..WIDTH.min(reached as i32) {
                self.frame.fill([x, height(x), 1, thickness], |_, y| {
                    Some(Ink::Color(if y == 2 { color.map(|channel| channel / 2) } else { color }))
                });
            }
            let nib = reached.min(2.0 * WIDTH as f32) as i32;
            self.frame.fill([nib - 3, height(nib) - 2, 7, 7], |x, y| {
                ((x - 3) * (y - 3) == 0 || (x - 3).abs() + (y - 3).abs() < 3).then_some(Ink::Night(1.0))
            });
        }
    }

    fn text(&mut self, (card, seconds): (Card, f64), smears: u64) {
        if seconds > CARD_SECONDS - 1.1 {
            return (0..smears.min(64)).for_each(|_| self.frame.smear());
        }
        self.frame.quench();
        for (number, line) in (0..).zip(card) {
            let heat = ((seconds - 0.2 - DELAY * f64::from(number)) * 3.0).clamp(0.0, 1.0) as f32;
            let (top, scale) = if number == 0 {
                (44, 4)
            } else {
                (74 + 20 * number, if card.iter().all(|line| line.len() < 26) { 2 } else { 1 })
            };
            self.frame.burn(line, [MIDDLE, top], scale, heat);
        }
    }

    fn logo(&mut self, top: i32, scale: i32) {
        // Chrome: a sky, a horizon and a ground.
        self.frame.write("RASTRUM", [MIDDLE, top], scale, |down| {
            if down < 0.5 { Ink::Night(0.62 + down * 0.85) } else { Ink::Fire(down * 1.25 - 0.28) }
        });
    }

    fn title(&mut self, front: &Front) -> Result<(), Failure> {
        self.staff(150, 1.0, front.clock as f32, f32::MAX);
        let (area, settings) = (
            [40, 66, 240, 158],
            Settings::new().background([0; 4]).antialias(false).ambient(0.5).turn(front.seconds * 50.0 - 60.0),
        );
        draw(&mut self.renderer, &self.pen, settings, area, (&mut self.pixels, &mut self.frame))?;
        let bounce = (1.0 - front.seconds).max(0.0).powi(2) * (front.seconds * 9.0).cos().abs();
        self.logo(14 - (70.0 * bounce) as i32, 6);
        self.frame.write("fast 3D that needs no GPU", [MIDDLE, 63], 1, |_| Ink::Night(0.85));
        self.frame
            .write("press any key", [MIDDLE, 226], 1, |_| Ink::Fire(0.75 + 0.25 * (front.seconds as f32 * 5.0).sin()));
        Ok(())
    }

    fn menu(&mut self, front: &Front) -> Result<(), Failure> {
        self.staff(27, 0.45, front.clock as f32, f32::MAX);
        self.logo(13, 4);
        for number in 0..BUTTONS {
            let (area @ [left, top, width, height], is_lit) = (button(number), number == front.chosen);
            let ink = if is_lit { Ink::Fire } else { Ink::Night };
            self.frame.fill(area, |x, y| match COLORS.get(number) {
                _ if x == 0 || y == 0 => Some(ink(if is_lit { 1.0 } else { 0.7 })),
                _ if x == width - 1 || y == height - 1 => Some(ink(0.2)),
                Some(&color) if (4..8).contains(&x) && (4..height - 4).contains(&y) => Some(Ink::Color(color)),
                _ => Some(ink(if is_lit { 0.66 } else { 0.48 } - 0.2 * y as f32 / height as f32)),
            });
            self.frame
                .write(label(number), [left + width / 2, top + 5], 1, |_| Ink::Night(if is_lit { 1.0 } else { 0.85 }));
        }

        let ([left, top, width, height], settings) = (PREVIEW, Settings::new().time(front.clock));
        self.frame.fill([left - 2, top - 2, width + 4, height + 4], |x, y| {
            Some(Ink::Night(if x.min(y) == 0 { 0.3 } else { 0.75 }))
        });
        let (model, settings, blurb) = match (DEMOS.get(front.chosen), self.scenes.get_mut(front.chosen)) {
            (Some(demo), Some(Some(model))) => (&*model, settings, demo.blurb),
            (Some(demo), Some(slot)) => {
                (&*slot.insert(demos::open(demo.name, &Model::options())?), settings, demo.blurb)
            }
            _ => (
                &self.pen,
                settings.turn(front.clock * 40.0).background([0, 0, 0, u8::MAX]),
                ["A rastrum is a pen", "with five nibs"],
            ),
        };
        draw(&mut self.renderer, model, settings, PREVIEW, (&mut self.pixels, &mut self.frame))?;
        for (row, line) in (0..).zip(blurb) {
            self.frame.write(line, [left + width / 2, top + height + 8 + 11 * row], 1, |_| Ink::Fire(0.85));
        }
        self.frame.write("mouse or arrows   U: music   Esc: quit", [MIDDLE, 228], 1, |_| Ink::Night(0.72));
        Ok(())
    }
}

/// Draws a model into a rectangle of the frame.
fn draw(
    renderer: &mut Renderer,
    model: &Model,
    settings: Settings,
    area @ [_, _, width, height]: [i32; 4],
    (pixels, frame): (&mut Vec<[u8; 4]>, &mut Frame),
) -> Result<(), Failure> {
    pixels.resize((width * height) as usize, [0; 4]);
    renderer.render_into(model, &settings.size(width as u32, height as u32), pixels)?;
    frame.fill(area, |x, y| {
        let [red, green, blue, alpha] = pixels[(y * width + x) as usize];
        (alpha > 0).then_some(Ink::Color([red, green, blue]))
    });
    Ok(())
}
