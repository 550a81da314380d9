//! The reconstruction filters that TGA2CRY resizes with.

use std::f64::consts::PI;

#[derive(Clone, Copy, Default)]
pub(super) enum Filter {
    Box,
    Triangle,
    /// The quadratic B-spline.
    Bell,
    /// Lanczos with three lobes.
    Lanczos,
    /// A sinc that is cut off, with no window.
    Sinc,
    #[default]
    Mitchell,
}

impl Filter {
    /// The filter that `-filter name` chooses.
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "box" => Self::Box,
            "tri" => Self::Triangle,
            "bell" => Self::Bell,
            "lanc" => Self::Lanczos,
            "sinc" => Self::Sinc,
            "mitch" => Self::Mitchell,
            _ => return None,
        })
    }

    /// The distance in pixels beyond which the weight is zero.
    pub fn radius(self) -> f64 {
        match self {
            Self::Box => 0.5,
            Self::Triangle => 1.0,
            Self::Bell => 1.5,
            Self::Mitchell => 2.0,
            Self::Lanczos => 3.0,
            Self::Sinc => 4.0,
        }
    }

    /// The filter's value at `offset` pixels from its centre.
    pub fn weight(self, offset: f64) -> f64 {
        let t = offset.abs();
        match self {
            Self::Box => f64::from(offset > -0.5 && offset <= 0.5),
            _ if t >= self.radius() => 0.0,
            Self::Triangle => 1.0 - t,
            Self::Bell => bell(t),
            Self::Lanczos => sinc(t) * sinc(t / 3.0),
            Self::Sinc => sinc(t),
            Self::Mitchell => mitchell_netravali(t),
        }
    }
}

fn bell(t: f64) -> f64 {
    if t < 0.5 { 0.75 - t * t } else { 0.5 * ((t - 1.5) * (t - 1.5)) }
}

fn sinc(t: f64) -> f64 {
    if t == 0.0 { 1.0 } else { libm::sin(t * PI) / (t * PI) }
}

/// The Mitchell-Netravali cubic. Its coefficients are not simplified, since a last bit can decide a truncated byte.
fn mitchell_netravali(t: f64) -> f64 {
    const B: f64 = 1.0 / 3.0;
    const C: f64 = 1.0 / 3.0;
    let t2 = t * t;
    let t3 = t * t2;
    if t < 1.0 {
        ((12.0 - 9.0 * B - 6.0 * C) * t3 + (-18.0 + 12.0 * B + 6.0 * C) * t2 + (6.0 - 2.0 * B)) / 6.0
    } else {
        ((-B - 6.0 * C) * t3 + (6.0 * B + 30.0 * C) * t2 + (-12.0 * B - 48.0 * C) * t + (8.0 * B + 24.0 * C)) / 6.0
    }
}
