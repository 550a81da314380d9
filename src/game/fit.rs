//! Scales a picture to the screen by nearest neighbour, so that its pixels stay sharp.

const BLACK: [u8; 4] = [0, 0, 0, 255];

/// How a picture is laid on a screen of another size. What it leaves uncovered is black.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Fit {
    /// As large as it can be in its own shape.
    #[default]
    Contain,
    /// Stretched to 4:3, as an old monitor showed any resolution.
    FourByThree,
    /// Stretched over the whole screen.
    Stretch,
}

/// Where a picture lies on the screen.
#[derive(Clone, Copy)]
pub(super) struct Placement {
    screen_size: [usize; 2],
    picture_size: [usize; 2],
    /// The rectangle that the picture covers, in the screen's pixels.
    left: usize,
    top: usize,
    width: usize,
    height: usize,
}

impl Placement {
    /// Centres the picture. No side of either size is zero.
    pub fn new(fit: Fit, picture_size: [usize; 2], screen_size: [usize; 2]) -> Self {
        let [across, down] = match fit {
            Fit::Contain => picture_size,
            Fit::FourByThree => [4, 3],
            Fit::Stretch => screen_size,
        };
        let [screen_width, screen_height] = screen_size;
        let width = (screen_height * across / down).clamp(1, screen_width);
        let height = (screen_width * down / across).clamp(1, screen_height);
        let left = (screen_width - width) / 2;
        let top = (screen_height - height) / 2;
        Self { screen_size, picture_size, left, top, width, height }
    }

    pub fn screen_size(&self) -> [usize; 2] {
        self.screen_size
    }

    /// Converts a position from the screen's pixels to the picture's.
    pub fn to_picture(self, [x, y]: [f64; 2]) -> [f64; 2] {
        let [picture_width, picture_height] = self.picture_size.map(|side| side as f64);
        [
            (x - self.left as f64) * picture_width / self.width as f64,
            (y - self.top as f64) * picture_height / self.height as f64,
        ]
    }

    /// Replaces `screen` with the scaled `picture` and its bars.
    pub fn scale(&self, picture: &[[u8; 4]], screen: &mut Vec<[u8; 4]>) {
        let [screen_width, screen_height] = self.screen_size;
        let [picture_width, picture_height] = self.picture_size;
        screen.clear();
        if self.picture_size == self.screen_size && [self.width, self.height] == self.screen_size {
            screen.extend_from_slice(picture);
            return;
        }

        screen.resize(screen_width * screen_height, BLACK);
        let mut previous_source_y = None;
        for y in 0..self.height {
            let start = (self.top + y) * screen_width + self.left;
            let source_y = nearest_source(y, self.height, picture_height);
            if previous_source_y.replace(source_y) == Some(source_y) {
                let above = start - screen_width;
                screen.copy_within(above..above + self.width, start);
                continue;
            }
            let source_row = &picture[source_y * picture_width..];
            for (x, pixel) in screen[start..start + self.width].iter_mut().enumerate() {
                *pixel = source_row[nearest_source(x, self.width, picture_width)];
            }
        }
    }
}

/// The source pixel under the centre of pixel `index`, along an axis scaled from `source_length` to `length`.
fn nearest_source(index: usize, length: usize, source_length: usize) -> usize {
    (2 * index + 1) * source_length / (2 * length)
}
