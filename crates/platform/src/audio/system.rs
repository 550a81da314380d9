//! A playback stream on the default device of Windows or macOS, through `cpal`.

use std::sync::mpsc;

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};

use super::resample::Resampler;

/// Plays what `fill` makes. Returns when that returns false, if there is no device, or when it goes away.
pub fn play(rate: u32, fill: impl FnMut(&mut [[i16; 2]]) -> bool + Send + 'static) -> Option<()> {
    let device = cpal::default_host().default_output_device()?;
    let config = device.default_output_config().ok()?.config();
    let channels = usize::from(config.channels).max(1);
    let mut source = Resampler::new(rate, config.sample_rate, fill);

    let (end, ended) = mpsc::sync_channel(1);
    let end_on_error = end.clone();
    let write = move |samples: &mut [f32], _: &cpal::OutputCallbackInfo| {
        samples.fill(0.0);
        for speakers in samples.chunks_exact_mut(channels) {
            match (source.next_frame(), speakers) {
                (Some([left, right]), [only]) => *only = (left + right) / 2.0,
                (Some(frame), speakers) => speakers[..2].copy_from_slice(&frame),
                (None, _) => {
                    let _ = end.try_send(());
                    return;
                }
            }
        }
    };
    let on_error = move |error: cpal::Error| {
        if error.kind() == cpal::ErrorKind::DeviceNotAvailable {
            let _ = end_on_error.try_send(());
        }
    };
    let stream = device.build_output_stream(config, write, on_error, None).ok()?;
    stream.play().ok()?;
    ended.recv().ok()
}
