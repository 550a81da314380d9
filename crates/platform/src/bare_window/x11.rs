//! The window on X11. It has its own connection, and loads no library.

use std::borrow::Cow;

use x11rb::connection::Connection;
use x11rb::image::{BitsPerPixel, Image, ImageOrder, ScanlinePad};
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    AtomEnum, ChangeWindowAttributesAux, ConnectionExt, CreateGCAux, CreateWindowAux, EventMask, PropMode, WindowClass,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;
use x11rb::{COPY_DEPTH_FROM_PARENT, COPY_FROM_PARENT};

use super::common::{News, Result, fitted};

const PIXEL_BYTES: usize = 4;

/// A window of our own, which closes when this is dropped, or one that the host program lends.
pub struct Window {
    connection: RustConnection,
    id: u32,
    graphics_context: u32,
    /// Bits of colour in a pixel.
    depth: u8,
    size: [u16; 2],
    is_owned: bool,
    /// The last picture at the window's size, kept for its allocation.
    scaled: Vec<u8>,
}

impl Window {
    /// Whether there is an X server to try.
    pub fn has_display() -> bool {
        std::env::var_os("DISPLAY").is_some_and(|display| !display.is_empty())
    }

    /// Opens a window of `size`. If `host` is not 0, it draws into the existing window with that id instead.
    pub fn open(host: u32, title: &str, size: [u16; 2]) -> Result<Self> {
        let (connection, screen) = RustConnection::connect(None)?;
        let is_owned = host == 0;
        let id = if is_owned { create_window(&connection, screen, title, size)? } else { host };

        let events = EventMask::EXPOSURE | EventMask::STRUCTURE_NOTIFY;
        connection.change_window_attributes(id, &ChangeWindowAttributesAux::new().event_mask(events))?;
        let geometry = connection.get_geometry(id)?.reply()?;
        if geometry.depth < 24 {
            return Err("the window has fewer than 24 bits a pixel".into());
        }
        let graphics_context = connection.generate_id()?;
        connection.create_gc(graphics_context, id, &CreateGCAux::new())?;

        let window = Self {
            connection,
            id,
            graphics_context,
            depth: geometry.depth,
            size: [geometry.width, geometry.height],
            is_owned,
            scaled: Vec::new(),
        };
        window.set_visible(true)?;
        Ok(window)
    }

    /// The window's width and height in pixels.
    pub fn size(&self) -> [u16; 2] {
        self.size
    }

    /// Shows or hides the window, unless it is the host's.
    pub fn set_visible(&self, is_visible: bool) -> Result<()> {
        if self.is_owned {
            if is_visible {
                self.connection.map_window(self.id)?;
            } else {
                self.connection.unmap_window(self.id)?;
            }
        }
        Ok(self.connection.flush()?)
    }

    /// Drains the window's events, without waiting for any.
    pub fn news(&mut self) -> Result<News> {
        let mut news = News::default();
        while let Some(event) = self.connection.poll_for_event()? {
            match event {
                Event::Expose(_) => news.is_exposed = true,
                Event::ConfigureNotify(geometry) => {
                    self.size = [geometry.width, geometry.height];
                    news.is_exposed = true;
                }
                // `WM_DELETE_WINDOW` is the only client message that was asked for.
                Event::ClientMessage(_) => news.is_dismissed = self.is_owned,
                _ => {}
            }
        }
        Ok(news)
    }

    /// Shows `pixels`, each 0xFFRRGGBB and in rows of `width`, as large as fits in the window without changing shape.
    pub fn show(&mut self, pixels: &[u32], width: usize) -> Result<()> {
        self.scale_to_window(pixels, width);
        let [window_width, window_height] = self.size;
        let image = Image::new(
            window_width,
            window_height,
            ScanlinePad::Pad32,
            self.depth,
            BitsPerPixel::B32,
            ImageOrder::LsbFirst,
            Cow::Borrowed(&self.scaled),
        )?;
        image.put(&self.connection, self.id, self.graphics_context, 0, 0)?;
        // A round trip keeps a fast program from running frames ahead of the server.
        Ok(self.connection.sync()?)
    }

    /// Fills `self.scaled` by nearest-neighbour sampling, with black bars on two sides if the shapes differ.
    fn scale_to_window(&mut self, pixels: &[u32], width: usize) {
        let height = pixels.len() / width;
        let [window_width, window_height] = self.size.map(usize::from);
        let [shown_width, shown_height] = fitted([width, height], [window_width, window_height]);
        let left = (window_width - shown_width) / 2;
        let top = (window_height - shown_height) / 2;
        let source_columns: Vec<_> = (0..shown_width).map(|x| x * width / shown_width).collect();
        self.scaled.clear();
        self.scaled.resize(window_width * window_height * PIXEL_BYTES, 0);
        let (scaled_pixels, _) = self.scaled.as_chunks_mut::<PIXEL_BYTES>();
        for (y, row) in scaled_pixels.chunks_mut(window_width).skip(top).take(shown_height).enumerate() {
            let source_y = y * height / shown_height;
            let source_row = &pixels[source_y * width..][..width];
            for (target, &source_x) in row[left..].iter_mut().zip(&source_columns) {
                *target = source_row[source_x].to_le_bytes();
            }
        }
    }
}

/// Creates a black, unmapped top-level window, and returns its id.
fn create_window(connection: &RustConnection, screen: usize, title: &str, size: [u16; 2]) -> Result<u32> {
    let id = connection.generate_id()?;
    let root = connection.setup().roots[screen].root;
    let [width, height] = size;
    let [x, y] = [0, 0];
    let border_width = 0;
    connection.create_window(
        COPY_DEPTH_FROM_PARENT,
        id,
        root,
        x,
        y,
        width,
        height,
        border_width,
        WindowClass::INPUT_OUTPUT,
        COPY_FROM_PARENT,
        &CreateWindowAux::new().background_pixel(0),
    )?;
    connection.change_property8(PropMode::REPLACE, id, AtomEnum::WM_NAME, AtomEnum::STRING, title.as_bytes())?;

    // The close button then sends a message, instead of cutting the connection.
    let protocols = connection.intern_atom(false, b"WM_PROTOCOLS")?.reply()?.atom;
    let delete_window = connection.intern_atom(false, b"WM_DELETE_WINDOW")?.reply()?.atom;
    connection.change_property32(PropMode::REPLACE, id, protocols, AtomEnum::ATOM, &[delete_window])?;
    Ok(id)
}
