//! Making pictures in code, and flat drawing over them.

use rastrum::{ErrorKind, Picture};

const WHITE: [u8; 4] = [255; 4];

/// The rows of a picture, with a `#` for each pixel that is not transparent.
fn rows(picture: &Picture) -> Vec<String> {
    let mark = |&[.., alpha]: &[u8; 4]| if alpha == 0 { '.' } else { '#' };
    picture.pixels().chunks(picture.width() as usize).map(|row| row.iter().map(mark).collect()).collect()
}

#[test]
fn pictures_are_made_from_pixels_or_a_function() {
    let made = Picture::from_fn(3, 2, |x, y| [x as u8, y as u8, 0, 0]).unwrap();
    assert_eq!(made.pixels()[5], [2, 1, 0, 0]);
    assert_eq!(Picture::from_pixels(2, 3, made.pixels()).unwrap().bytes(), made.bytes());
    for refused in [Picture::from_pixels(2, 2, made.pixels()), Picture::from_fn(0, 1, |_, _| WHITE)] {
        assert_eq!(refused.unwrap_err().kind(), ErrorKind::Usage);
    }
}

#[test]
fn text_is_scaled_broken_into_lines_and_clipped() {
    let mut picture = Picture::new(10, 4).unwrap();
    picture.draw_text("x\nT", [-2, -15], 2, WHITE);
    assert_eq!(rows(&picture), ["..........", "########..", "########..", "..##......"]);
    assert_eq!(Picture::text_size("é\nthree", 2), [60, 32]);
    assert_eq!(Picture::text_size("", 2), [0, 0]);
}

#[test]
fn extreme_positions_and_sizes_are_clipped() {
    let mut picture = Picture::new(2, 2).unwrap();
    picture.draw_text("T", [i32::MAX, i32::MIN], u32::MAX, WHITE);
    picture.draw_text("T", [0, 0], 0, WHITE);
    assert_eq!(rows(&picture), ["..", ".."]);
    picture.draw_rect([i32::MIN, 1], [u32::MAX; 2], WHITE);
    assert_eq!(rows(&picture), ["..", "##"]);
    assert_eq!(Picture::text_size("T", u32::MAX), [u32::MAX; 2]);
}

#[test]
fn translucent_colours_are_composited_over_straight_alpha() {
    let mut picture = Picture::from_pixels(3, 1, [[0, 0, 255, 255], [9, 9, 9, 0], [0, 0, 255, 51]]).unwrap();
    let veil = Picture::from_fn(4, 1, |x, _| if x == 0 { WHITE } else { [255, 0, 0, 51] }).unwrap();
    picture.draw_picture(&veil, [-1, 0]);
    // A fifth over a fifth covers 0.36, in the ratio of 5 to 4.
    assert_eq!(picture.pixels(), [[51, 0, 204, 255], [255, 0, 0, 51], [142, 0, 113, 92]]);
}
