//! Opacity maps. Many formats keep one apart from the colour map, where the scene has a single RGBA base colour map.

use rastrum_scene::{AlphaMode, Image};

/// The colour map, or white, with the opacity map's alpha, or its grey level if it has no alpha.
pub(crate) fn with_opacity(color: Option<&Image>, opacity: &Image) -> Image {
    let has_alpha = opacity.pixels().iter().any(|&[.., alpha]| alpha < u8::MAX);
    merge(color, Some(opacity), |[red, green, blue, _], mask| {
        [red, green, blue, if has_alpha { mask[3] } else { grey_level(mask) }]
    })
}

/// Combines two images pixel by pixel. One that is absent is white, and the smaller is enlarged by nearest-neighbour
/// sampling.
pub(crate) fn merge(
    first: Option<&Image>,
    second: Option<&Image>,
    combine: impl Fn([u8; 4], [u8; 4]) -> [u8; 4],
) -> Image {
    let white = Image::from_fn(1, 1, |_, _| [u8::MAX; 4]);
    let first = first.unwrap_or(&white);
    let second = second.unwrap_or(&white);
    let larger = if first.pixels().len() < second.pixels().len() { second } else { first };
    let nearest = |image: &Image, x: u32, y: u32| {
        let column = u64::from(x) * u64::from(image.width()) / u64::from(larger.width());
        let row = u64::from(y) * u64::from(image.height()) / u64::from(larger.height());
        image.pixel(column as u32, row as u32)
    };
    Image::from_fn(larger.width(), larger.height(), |x, y| combine(nearest(first, x, y), nearest(second, x, y)))
}

/// The mean of red, green and blue.
pub(crate) fn grey_level([red, green, blue, _]: [u8; 4]) -> u8 {
    ((u16::from(red) + u16::from(green) + u16::from(blue)) / 3) as u8
}

/// Chooses an alpha test for leaves and fences, which needs no sorting. They are told from glass and smoke in that only
/// their antialiased outlines, at most a fifth of what shows, are partly transparent.
pub(crate) fn alpha_mode(image: &Image) -> AlphaMode {
    const VISIBLE: u8 = 16;
    const NEARLY_OPAQUE: u8 = 240;
    let alphas = image.pixels().iter().map(|&[.., alpha]| alpha);
    // A fold, unlike `all`, is vectorised.
    if alphas.clone().fold(u8::MAX, u8::min) == u8::MAX {
        return AlphaMode::Opaque;
    }
    let partly_transparent = alphas.clone().filter(|alpha| (VISIBLE..NEARLY_OPAQUE).contains(alpha)).count();
    let visible = alphas.filter(|&alpha| alpha >= VISIBLE).count();
    if partly_transparent * 5 <= visible { AlphaMode::Mask(0.5) } else { AlphaMode::Blend }
}
