//! TGA2CRY's resizing: weights that are not normalised, and bytes that are truncated after each pass.

use std::f64::consts::PI;

use rastrum_scene::Image;

#[derive(Clone, Copy, Default)]
pub(super) enum Kernel {
    Box,
    Triangle,
    Bell,
    Lanczos,
    Sinc,
    #[default]
    Mitchell,
}

impl Kernel {
    pub fn named(name: &str) -> Option<Self> {
        let known = [
            ("box", Self::Box),
            ("tri", Self::Triangle),
            ("bell", Self::Bell),
            ("lanc", Self::Lanczos),
            ("sinc", Self::Sinc),
            ("mitch", Self::Mitchell),
        ];
        known.into_iter().find(|(known, _)| *known == name).map(|(_, kernel)| kernel)
    }

    fn radius(self) -> f64 {
        [0.5, 1.0, 1.5, 3.0, 4.0, 2.0][self as usize]
    }

    fn weight(self, offset: f64) -> f64 {
        const THIRD: f64 = 1.0 / 3.0;
        let (t, square) = (offset.abs(), offset * offset);
        let sinc = |t: f64| if t == 0.0 { 1.0 } else { (t * PI).sin() / (t * PI) };
        match self {
            Self::Box => f64::from(offset > -0.5 && offset <= 0.5),
            _ if t >= self.radius() => 0.0,
            Self::Triangle => 1.0 - t,
            Self::Bell if t < 0.5 => 0.75 - square,
            Self::Bell => 0.5 * ((t - 1.5) * (t - 1.5)),
            Self::Lanczos => sinc(t) * sinc(t / 3.0),
            Self::Sinc => sinc(t),
            // B and C stay apart, since a last bit can decide a truncated byte.
            Self::Mitchell if t < 1.0 => {
                ((12.0 - 9.0 * THIRD - 6.0 * THIRD) * (t * square)
                    + (-18.0 + 12.0 * THIRD + 6.0 * THIRD) * square
                    + (6.0 - 2.0 * THIRD))
                    / 6.0
            }
            Self::Mitchell => {
                let high = (-THIRD - 6.0 * THIRD) * (t * square) + (6.0 * THIRD + 30.0 * THIRD) * square;
                (high + (-12.0 * THIRD - 48.0 * THIRD) * t + (8.0 * THIRD + 24.0 * THIRD)) / 6.0
            }
        }
    }

    /// For each of `new` pixels, those of `old` that it is made from and their weights.
    fn taps(self, old: u32, new: u32) -> Vec<Vec<(u32, f64)>> {
        let (scale, old) = (f64::from(new) / f64::from(old), i64::from(old));
        let (stretch, reach) = if scale < 1.0 { (1.0 / scale, self.radius() / scale) } else { (1.0, self.radius()) };
        let mirrored = |at: i64| {
            if at < 0 {
                -at
            } else if at >= old {
                2 * old - 1 - at
            } else {
                at
            }
            .clamp(0, old - 1) as u32
        };
        let taps = |centre: f64| {
            let sources = (centre - reach).ceil() as i64..=(centre + reach).floor() as i64;
            sources.map(|at| (mirrored(at), self.weight((centre - at as f64) / stretch) / stretch)).collect()
        };
        (0..new).map(|at| taps(f64::from(at) / scale)).collect()
    }

    pub fn resize(self, image: &Image, [width, height]: [u32; 2]) -> Image {
        let blend = |taps: &[(u32, f64)], pixel: &dyn Fn(u32) -> [u8; 4]| {
            [0, 1, 2, 3].map(|channel| {
                taps.iter().map(|&(at, weight)| f64::from(pixel(at)[channel]) * weight).sum::<f64>() as u8
            })
        };
        let (across, down) = (self.taps(image.width(), width), self.taps(image.height(), height));
        let wide = Image::from_fn(width, image.height(), |x, y| blend(&across[x as usize], &|x| image.pixel(x, y)));
        Image::from_fn(width, height, |x, y| blend(&down[y as usize], &|y| wide.pixel(x, y)))
    }

    /// Keeps the picture's shape, on black. It starts half way into the spare pixels, so that an odd number of spare
    /// rows shifts it by half a row.
    pub fn fit(self, image: &Image, [width, height]: [u32; 2]) -> Image {
        let scaled =
            |side: u32, new: u32, old: u32| ((f64::from(new) / f64::from(old) * f64::from(side)) as u32).max(1);
        let size = match scaled(image.height(), width, image.width()) {
            tall if tall > height => [scaled(image.width(), height, image.height()).min(width), height],
            tall => [width, tall],
        };
        let (inner, start) = (self.resize(image, size), width * (height - size[1]) / 2 + (width - size[0]) / 2);
        Image::from_fn(width, height, |x, y| {
            match (y * width + x).checked_sub(start).map(|at| [at % width, at / width]) {
                Some([x, y]) if x < size[0] && y < size[1] => inner.pixel(x, y),
                _ => [0; 4],
            }
        })
    }
}
