//! Changing the rate of a stream, for a device that plays only at its own.

/// How many of the source's frames are asked for at a time: about 5 ms.
const CHUNK: usize = 256;

/// Linear interpolation between the frames that `fill` makes.
pub struct Resampler<Fill> {
    fill: Fill,
    /// The source's frames for each of the device's.
    step: f64,
    /// The last frame of the chunk before, and then this chunk.
    frames: [[i16; 2]; 1 + CHUNK],
    /// Among `frames`.
    position: f64,
}

impl<Fill: FnMut(&mut [[i16; 2]]) -> bool> Resampler<Fill> {
    pub fn new(source_rate: u32, device_rate: u32, fill: Fill) -> Self {
        let step = f64::from(source_rate) / f64::from(device_rate);
        Self { fill, step, frames: [[0; 2]; _], position: CHUNK as f64 }
    }

    /// The next stereo frame, from -1 to 1, unless the source has ended.
    pub fn next_frame(&mut self) -> Option<[f32; 2]> {
        while self.position >= CHUNK as f64 {
            self.frames[0] = self.frames[CHUNK];
            self.frames[1..].fill([0; 2]);
            if !(self.fill)(&mut self.frames[1..]) {
                return None;
            }
            self.position -= CHUNK as f64;
        }
        let index = self.position as usize;
        let fraction = self.position.fract() as f32;
        self.position += self.step;
        Some([0, 1].map(|side| {
            let before = f32::from(self.frames[index][side]);
            let after = f32::from(self.frames[index + 1][side]);
            (before + (after - before) * fraction) / 32_768.0
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ramp_stays_a_ramp_across_chunks_until_it_ends() {
        let mut level = 0;
        let ramp = |frames: &mut [[i16; 2]]| {
            for frame in frames {
                level += 4;
                *frame = [level, -level];
            }
            level <= 4 * 2 * CHUNK as i16
        };
        let mut resampler = Resampler::new(12_000, 48_000, ramp);
        let played: Vec<_> = std::iter::from_fn(|| resampler.next_frame()).collect();
        let expected: Vec<_> = (0..4 * 2 * CHUNK).map(|step| step as f32 / 32_768.0).map(|it| [it, -it]).collect();
        assert_eq!(played, expected);
    }
}
