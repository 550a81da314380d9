//! What a line of a machine does: the `[target=]command(arguments)` of a `do` or an `if`.

use glam::DVec3;

use super::body::ROUNDING;
use super::clock;
use crate::retro::plg::loader::Loader;
use crate::retro::plg::words::{Assignment, Words};

/// REND386 kept its numbers in 32 bits. Clamping arguments likewise keeps every sum finite.
const MAX_ARGUMENT: f64 = i32::MAX as f64;

#[derive(Clone, Copy)]
pub(super) enum Command {
    /// An action on the node with this index.
    On(usize, Action),
    /// `timer`: tests whether the state has lasted this many ticks.
    Timer(u32),
    /// `sensor`: tests whether the viewer is in a box. The visitor is wherever it is wanted, so the box is not kept.
    Sensor,
    /// `attach`: the viewer boards or leaves a node.
    Attach,
    /// `set` and `poptext`, which only apply their first list.
    Nothing,
}

#[derive(Clone, Copy)]
pub(super) enum Action {
    /// `step`: in units and degrees a second.
    Step { velocity: DVec3, spin: DVec3 },
    /// `abstep`: in units and degrees a run.
    StepPerRun { offset: DVec3, degrees: DVec3 },
    /// `moveto`
    MoveTo { position: Triple, angles: Triple },
    /// `gravity`: the velocity is that on entering the state.
    Gravity { velocity: DVec3, acceleration: DVec3 },
    /// `poslimit`, in the parent's space.
    LimitPosition(Interval),
    /// `rotlimit`
    LimitAngles(Interval),
    /// `postest`, in world space.
    TestPosition(Interval),
    /// `rottest`
    TestAngles(Interval),
    /// `selected`: tests whether the node was clicked.
    Selected { clears: bool },
    /// `userep`: see [`Body::level`](super::body::Body::level).
    UseLevel(usize),
}

impl Command {
    /// Parses the text before a line's lists. The error is why the line must be left out.
    pub fn parse(text: &[u8], loader: &mut Loader) -> Result<Self, String> {
        let unbracketed: Vec<u8> = text.iter().map(|&byte| if b"()".contains(&byte) { b' ' } else { byte }).collect();
        let mut words = Words::new(&unbracketed);
        let Assignment { name: target, value: keyword } = words.assignment();
        let node = || match &target {
            Some(name) => loader.node_named(name).ok_or_else(|| format!("nothing is called {name:?}")),
            None => Err(format!("{keyword} has no target")),
        };
        match keyword.as_str() {
            "set" => Ok(Self::Nothing),
            "sensor" => Ok(Self::Sensor),
            "timer" => {
                let ticks = clock::ticks(words.number().unwrap_or(0.0));
                if ticks > clock::MAX_TICKS {
                    loader
                        .warn("a timer never runs out: it is longer than the 20 minutes of animation that are played");
                }
                Ok(Self::Timer(ticks))
            }
            "poptext" => {
                loader.warn("the animation's poptext messages are not shown");
                Ok(Self::Nothing)
            }
            "attach" => {
                node()?;
                loader.warn("the animation's attach is ignored: the camera boards nothing");
                Ok(Self::Attach)
            }
            _ => {
                let action = Action::parse(&keyword, words).ok_or_else(|| format!("{keyword:?} is no command"))?;
                Ok(Self::On(node()?, action))
            }
        }
    }

    /// Whether its result depends on what the viewer does.
    pub fn senses_viewer(&self) -> bool {
        matches!(self, Self::Sensor | Self::On(_, Action::Selected { .. }))
    }
}

impl Action {
    fn parse(keyword: &str, mut words: Words) -> Option<Self> {
        let first = Triple::read(&mut words);
        let second = Triple::read(&mut words);
        let interval = Interval { min: first, max: second };
        let number = first.or(DVec3::ZERO).x;
        Some(match keyword {
            "step" => Self::Step { velocity: first.or(DVec3::ZERO), spin: second.or(DVec3::ZERO) },
            "abstep" => Self::StepPerRun { offset: first.or(DVec3::ZERO), degrees: second.or(DVec3::ZERO) },
            "moveto" => Self::MoveTo { position: first, angles: second },
            "gravity" => Self::Gravity { velocity: first.or(DVec3::ZERO), acceleration: second.or(DVec3::ZERO) },
            "poslimit" => Self::LimitPosition(interval),
            "rotlimit" => Self::LimitAngles(interval),
            "postest" => Self::TestPosition(interval),
            "rottest" => Self::TestAngles(interval),
            "selected" => Self::Selected { clears: number != 0.0 },
            "userep" => Self::UseLevel(number as usize),
            _ => return None,
        })
    }
}

/// Three arguments, any of which may be `x` for "not given".
#[derive(Clone, Copy)]
pub(super) struct Triple([Option<f64>; 3]);

impl Triple {
    fn read(words: &mut Words) -> Self {
        Self([(); 3].map(|()| words.number().map(|number| number.clamp(-MAX_ARGUMENT, MAX_ARGUMENT))))
    }

    /// The arguments, with the components of `default` for those not given.
    pub fn or(self, default: DVec3) -> DVec3 {
        let [x, y, z] = self.0;
        DVec3::new(x.unwrap_or(default.x), y.unwrap_or(default.y), z.unwrap_or(default.z))
    }
}

/// Inclusive bounds on a position or on angles.
#[derive(Clone, Copy)]
pub(super) struct Interval {
    min: Triple,
    max: Triple,
}

impl Interval {
    pub fn contains(&self, mut vector: DVec3) -> bool {
        !self.clamp_first(&mut vector)
    }

    /// Clamps only the first component that is outside, as REND386 does, and returns whether there was one.
    pub fn clamp_first(&self, vector: &mut DVec3) -> bool {
        for axis in 0..3 {
            let below = self.min.0[axis].filter(|min| vector[axis] < min - ROUNDING);
            let above = self.max.0[axis].filter(|max| vector[axis] > max + ROUNDING);
            if let Some(bound) = below.or(above) {
                vector[axis] = bound;
                return true;
            }
        }
        false
    }
}
