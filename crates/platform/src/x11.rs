//! An X11 window that only shows pictures. It has its own connection and loads no library, so it can open and close
//! any number of times inside a program that has a toolkit of its own.

use std::borrow::Cow;
use std::error::Error;

use x11rb::connection::Connection;
use x11rb::image::{BitsPerPixel, Image, ImageOrder, ScanlinePad};
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    AtomEnum, ChangeWindowAttributesAux, ConnectionExt, CreateGCAux, CreateWindowAux, EventMask, PropMode, WindowClass,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

type Outcome<T> = Result<T, Box<dyn Error>>;

/// Our own window, which closes when this is dropped, or a host's.
pub struct Window {
    connection: RustConnection,
    id: u32,
    context: u32,
    depth: u8,
    size: [u16; 2],
    is_ours: bool,
    /// The picture at the window's size.
    scaled: Vec<u8>,
}

/// What has happened to a window.
#[derive(Clone, Copy, Default)]
pub struct News {
    /// The picture must be shown again.
    pub is_exposed: bool,
    /// The user wants it closed.
    pub is_dismissed: bool,
}

impl Window {
    /// Opens a window of `size`, or with a `host` other than 0, draws into that one.
    pub fn open(host: u32, title: &str, [width, height]: [u16; 2]) -> Outcome<Self> {
        let (connection, screen) = RustConnection::connect(None)?;
        let id = if host == 0 { connection.generate_id()? } else { host };
        if host == 0 {
            let (root, plain) = (connection.setup().roots[screen].root, CreateWindowAux::new().background_pixel(0));
            connection.create_window(0, id, root, 0, 0, width, height, 0, WindowClass::INPUT_OUTPUT, 0, &plain)?;
            connection.change_property8(
                PropMode::REPLACE,
                id,
                AtomEnum::WM_NAME,
                AtomEnum::STRING,
                title.as_bytes(),
            )?;
            let atom =
                |name: &str| -> Outcome<u32> { Ok(connection.intern_atom(false, name.as_bytes())?.reply()?.atom) };
            connection.change_property32(
                PropMode::REPLACE,
                id,
                atom("WM_PROTOCOLS")?,
                AtomEnum::ATOM,
                &[atom("WM_DELETE_WINDOW")?],
            )?;
        }
        let events = ChangeWindowAttributesAux::new().event_mask(EventMask::EXPOSURE | EventMask::STRUCTURE_NOTIFY);
        connection.change_window_attributes(id, &events)?;
        let (shape, context) = (connection.get_geometry(id)?.reply()?, connection.generate_id()?);
        if shape.depth < 24 {
            return Err("the window has fewer than 24 bits a pixel".into());
        }
        connection.create_gc(context, id, &CreateGCAux::new())?;
        let size = [shape.width, shape.height];
        let window = Self { connection, id, context, depth: shape.depth, size, is_ours: host == 0, scaled: Vec::new() };
        window.set_visible(true)?;
        Ok(window)
    }

    /// Its width and height.
    pub fn size(&self) -> [u16; 2] {
        self.size
    }

    /// Shows or hides it, if it is our own.
    pub fn set_visible(&self, is_visible: bool) -> Outcome<()> {
        match (self.is_ours, is_visible) {
            (true, true) => drop(self.connection.map_window(self.id)?),
            (true, false) => drop(self.connection.unmap_window(self.id)?),
            (false, _) => {}
        }
        Ok(self.connection.flush()?)
    }

    /// What has happened since the last call. It does not wait.
    pub fn news(&mut self) -> Outcome<News> {
        let mut news = News::default();
        while let Some(event) = self.connection.poll_for_event()? {
            match event {
                Event::Expose(_) => news.is_exposed = true,
                Event::ConfigureNotify(shape) => (self.size, news.is_exposed) = ([shape.width, shape.height], true),
                Event::ClientMessage(_) => news.is_dismissed = self.is_ours,
                _ => {}
            }
        }
        Ok(news)
    }

    /// Stretches rows of `width` pixels, each 0xFFRRGGBB, over the window.
    pub fn show(&mut self, pixels: &[u32], width: usize) -> Outcome<()> {
        let [across, down] = self.size.map(usize::from);
        let columns: Vec<_> = (0..across).map(|x| x * width / across).collect();
        self.scaled.resize(across * down * 4, 0);
        for (y, row) in self.scaled.chunks_mut(across * 4).enumerate() {
            let source = &pixels[y * (pixels.len() / width) / down * width..][..width];
            row.as_chunks_mut().0.iter_mut().zip(&columns).for_each(|(shown, &x)| *shown = source[x].to_le_bytes());
        }
        let ([width, height], bytes) = (self.size, Cow::Borrowed(&self.scaled[..]));
        let image =
            Image::new(width, height, ScanlinePad::Pad32, self.depth, BitsPerPixel::B32, ImageOrder::LsbFirst, bytes)?;
        image.put(&self.connection, self.id, self.context, 0, 0)?;
        // A round trip keeps a fast program from running frames ahead of the server.
        Ok(self.connection.sync()?)
    }
}
