//! Sound through a PulseAudio server, or PipeWire's stand-in for one. No library is linked or loaded.

/// Has a thread of its own play what `fill` makes, `rate` stereo frames a second, for as long as the program runs.
/// With no server there is silence, and nothing is said.
pub fn play(rate: u32, fill: impl FnMut(&mut [[i16; 2]]) + Send + 'static) {
    #[cfg(unix)]
    let _ = std::thread::Builder::new().name("rastrum-sound".into()).spawn(move || pulse::stream(rate, fill));
    #[cfg(not(unix))]
    let _ = (rate, fill);
}

#[cfg(unix)]
mod pulse {
    use std::io::BufReader;
    use std::os::unix::net::UnixStream;

    use pulseaudio::protocol::{self, Command};

    /// How many buffers make a second: short enough for an effect to seem to come at once.
    const BUFFERS_A_SECOND: u32 = 16;

    /// Returns only when the server is not there, or no longer.
    pub fn stream(rate: u32, mut fill: impl FnMut(&mut [[i16; 2]])) -> Option<()> {
        let mut socket = BufReader::new(UnixStream::connect(pulseaudio::socket_path_from_env()?).ok()?);
        let cookie =
            pulseaudio::cookie_path_from_env().and_then(|path| std::fs::read(path).ok()).unwrap_or(vec![0; 256]);
        let mut version = protocol::MAX_VERSION;
        let greeting = protocol::AuthParams { version, supports_shm: false, supports_memfd: false, cookie };
        version = version.min(ask::<protocol::AuthReply>(&mut socket, &Command::Auth(greeting), version)?.version);
        let mut name = protocol::Props::new();
        name.set(protocol::Prop::ApplicationName, c"rastrum");
        ask::<protocol::SetClientNameReply>(&mut socket, &Command::SetClientName(name), version)?;

        let mut wanted = protocol::PlaybackStreamParams {
            sample_spec: protocol::SampleSpec { format: protocol::SampleFormat::S16Le, channels: 2, sample_rate: rate },
            channel_map: protocol::ChannelMap::stereo(),
            cvolume: Some(protocol::ChannelVolume::norm(2)),
            sink_name: Some(protocol::DEFAULT_SINK.to_owned()),
            ..Default::default()
        };
        (wanted.buffer_attr.target_length, wanted.flags.adjust_latency) = (rate / BUFFERS_A_SECOND * 4, true);
        let stream: protocol::CreatePlaybackStreamReply =
            ask(&mut socket, &Command::CreatePlaybackStream(wanted), version)?;

        let mut owed = stream.requested_bytes as usize;
        loop {
            while owed >= 4 {
                let frames = &mut [[0; 2]; 1024][..(owed / 4).min(1024)];
                fill(frames);
                let bytes: Vec<_> = frames.as_flattened().iter().flat_map(|sample| sample.to_le_bytes()).collect();
                protocol::write_memblock(socket.get_mut(), stream.channel, &bytes, 0).ok()?;
                owed -= bytes.len();
            }
            if let (_, Command::Request(request)) = protocol::read_command_message(&mut socket, version).ok()? {
                owed += request.length as usize;
            }
        }
    }

    fn ask<Reply: protocol::CommandReply>(
        socket: &mut BufReader<UnixStream>,
        command: &Command,
        version: u16,
    ) -> Option<Reply> {
        protocol::write_command_message(socket.get_mut(), 0, command, version).ok()?;
        Some(protocol::read_reply_message(socket, version).ok()?.1)
    }
}
