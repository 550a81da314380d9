//! A playback stream in PulseAudio's native protocol, spoken over its socket so that no library is linked or loaded.
//!
//! Every failure is a `None`: the program carries on in silence, whatever the cause.

use std::ffi::OsString;
use std::io::BufReader;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};

use pulseaudio::protocol::{self, Command};

/// The server buffers a sixteenth of a second, which is short enough for an effect to seem immediate.
const BUFFERS_PER_SECOND: u32 = 16;
/// Two 16-bit samples.
const FRAME_BYTES: usize = 4;
const MAX_FRAMES_PER_WRITE: usize = 1024;
/// The length of the authentication cookie. Zeros are sent if the user has none.
const COOKIE_BYTES: usize = 256;

/// Plays what `fill` makes. Returns when that returns false, if there is no server, or when it goes away.
pub fn play(rate: u32, mut fill: impl FnMut(&mut [[i16; 2]]) -> bool) -> Option<()> {
    let mut connection = Connection::open()?;
    let stream = connection.create_playback_stream(rate)?;

    // The server sets the pace, by asking for bytes as its buffer drains.
    let mut requested_bytes = stream.requested_bytes as usize;
    let mut buffer = [[0; 2]; MAX_FRAMES_PER_WRITE];
    loop {
        while requested_bytes >= FRAME_BYTES {
            let count = (requested_bytes / FRAME_BYTES).min(MAX_FRAMES_PER_WRITE);
            let frames = &mut buffer[..count];
            frames.fill([0; 2]);
            if !fill(frames) {
                return Some(());
            }
            connection.write_frames(stream.channel, frames)?;
            requested_bytes -= count * FRAME_BYTES;
        }
        if let Command::Request(request) = connection.read_command()? {
            requested_bytes += request.length as usize;
        }
    }
}

/// Where libpulse would look for a local server, in its order, given the environment's `variable`s.
fn socket_paths(variable: impl Fn(&str) -> Option<OsString>) -> Vec<PathBuf> {
    let variable = |name| variable(name).filter(|value| !value.is_empty());
    if let Some(servers) = variable("PULSE_SERVER") {
        return servers.to_string_lossy().split_whitespace().filter_map(local_path).collect();
    }
    let in_folder = |name, socket| variable(name).map(|folder| Path::new(&folder).join(socket));
    let system_wide = Some("/run/pulse/native".into());
    let paths = [in_folder("PULSE_RUNTIME_PATH", "native"), in_folder("XDG_RUNTIME_DIR", "pulse/native"), system_wide];
    paths.into_iter().flatten().collect()
}

/// The socket of an address such as `/path`, `unix:/path` or `{machine}unix:/path`. A network's gives `None`.
fn local_path(address: &str) -> Option<PathBuf> {
    let address = address.strip_prefix('{').and_then(|rest| rest.split_once('}')).map_or(address, |(_, rest)| rest);
    address.strip_prefix("unix:").or(address.starts_with('/').then_some(address)).map(PathBuf::from)
}

struct Connection {
    socket: BufReader<UnixStream>,
    /// The newest version of the protocol that both sides speak.
    version: u16,
}

impl Connection {
    /// Connects to the server that the environment names, authenticates, and gives the program's name.
    fn open() -> Option<Self> {
        let paths = socket_paths(|name| std::env::var_os(name));
        let socket = paths.into_iter().find_map(|path| UnixStream::connect(path).ok())?;
        let mut connection = Self { socket: BufReader::new(socket), version: protocol::MAX_VERSION };

        let cookie = pulseaudio::cookie_path_from_env().and_then(|path| std::fs::read(path).ok());
        let reply: protocol::AuthReply = connection.request(&Command::Auth(protocol::AuthParams {
            version: connection.version,
            supports_shm: false,
            supports_memfd: false,
            cookie: cookie.unwrap_or_else(|| vec![0; COOKIE_BYTES]),
        }))?;
        connection.version = connection.version.min(reply.version);

        let mut properties = protocol::Props::new();
        properties.set(protocol::Prop::ApplicationName, c"rastrum");
        connection.request::<protocol::SetClientNameReply>(&Command::SetClientName(properties))?;
        Some(connection)
    }

    /// Opens a 16-bit stereo stream on the default sink.
    fn create_playback_stream(&mut self, rate: u32) -> Option<protocol::CreatePlaybackStreamReply> {
        let mut parameters = protocol::PlaybackStreamParams {
            sample_spec: protocol::SampleSpec { format: protocol::SampleFormat::S16Le, channels: 2, sample_rate: rate },
            channel_map: protocol::ChannelMap::stereo(),
            cvolume: Some(protocol::ChannelVolume::norm(2)),
            sink_name: Some(protocol::DEFAULT_SINK.to_owned()),
            ..Default::default()
        };
        parameters.buffer_attr.target_length = rate / BUFFERS_PER_SECOND * FRAME_BYTES as u32;
        parameters.flags.adjust_latency = true;
        self.request(&Command::CreatePlaybackStream(parameters))
    }

    /// Sends a command, and waits for its reply.
    fn request<Reply: protocol::CommandReply>(&mut self, command: &Command) -> Option<Reply> {
        protocol::write_command_message(self.socket.get_mut(), 0, command, self.version).ok()?;
        let (_sequence, reply) = protocol::read_reply_message(&mut self.socket, self.version).ok()?;
        Some(reply)
    }

    /// Waits for the server's next command.
    fn read_command(&mut self) -> Option<Command> {
        let (_sequence, command) = protocol::read_command_message(&mut self.socket, self.version).ok()?;
        Some(command)
    }

    fn write_frames(&mut self, stream_channel: u32, frames: &[[i16; 2]]) -> Option<()> {
        let bytes: Vec<_> = frames.as_flattened().iter().flat_map(|sample| sample.to_le_bytes()).collect();
        protocol::write_memblock(self.socket.get_mut(), stream_channel, &bytes, 0).ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn paths_in(environment: &[(&str, &str)]) -> Vec<PathBuf> {
        socket_paths(|name| environment.iter().find(|(known, _)| *known == name).map(|(_, value)| value.into()))
    }

    #[test]
    fn a_server_is_looked_for_where_libpulse_looks() {
        let named = paths_in(&[("PULSE_SERVER", "/a tcp:host unix:/b {id}unix:/c"), ("XDG_RUNTIME_DIR", "/x")]);
        assert_eq!(named, ["/a", "/b", "/c"].map(Path::new));
        let usual = paths_in(&[("PULSE_SERVER", ""), ("PULSE_RUNTIME_PATH", "/p"), ("XDG_RUNTIME_DIR", "/x")]);
        assert_eq!(usual, ["/p/native", "/x/pulse/native", "/run/pulse/native"].map(Path::new));
    }
}
