//! The window on Windows, drawn by GDI.
//!
//! A window belongs to the thread that made it, which must keep taking its messages. The program's threads will not,
//! so a window of our own has a thread to itself.

#![expect(unsafe_code, reason = "Win32 is a C interface")]

use std::cell::Cell;
use std::ptr::{null, null_mut};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};

use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, RECT, WPARAM};
use windows_sys::Win32::Graphics::Gdi::{
    BI_RGB, BITMAPINFO, BITMAPINFOHEADER, BLACKNESS, COLORONCOLOR, DIB_RGB_COLORS, ExcludeClipRect, GetDC, PatBlt,
    ReleaseDC, RestoreDC, SRCCOPY, SaveDC, SetStretchBltMode, StretchDIBits,
};
use windows_sys::Win32::UI::WindowsAndMessaging::{
    AdjustWindowRect, CW_USEDEFAULT, CreateWindowExW, DefWindowProcW, DestroyWindow, DispatchMessageW, GetClientRect,
    GetMessageW, IDC_ARROW, IsWindow, LoadCursorW, MSG, PostMessageW, RegisterClassW, SW_HIDE, SW_SHOW,
    ShowWindowAsync, UnregisterClassW, WM_CLOSE, WM_NULL, WM_PAINT, WM_QUIT, WM_SIZE, WNDCLASSW, WS_OVERLAPPEDWINDOW,
    WS_VISIBLE,
};

use super::common::{News, Result, fitted};

thread_local! {
    /// Where the window of this thread sends its news.
    static NEWS: Cell<Option<Sender<News>>> = const { Cell::new(None) };
}

/// A window of our own, which closes when this is dropped, or one that the host program lends.
pub struct Window {
    /// An `HWND`, which any thread may use.
    handle: usize,
    /// For a window of our own.
    owner: Option<(JoinHandle<()>, Receiver<News>)>,
}

impl Window {
    /// Whether there is a window system to try.
    pub fn has_display() -> bool {
        true
    }

    /// Opens a window of `size`. If `host` is not 0, it draws into the existing window with that handle instead.
    pub fn open(host: u32, title: &str, size: [u16; 2]) -> Result<Self> {
        if host != 0 {
            // Only 32 bits of a handle count, even in a 64-bit process.
            let window = Self { handle: host as usize, owner: None };
            // SAFETY: the call takes any value.
            let exists = unsafe { IsWindow(window.hwnd()) } != 0;
            return if exists { Ok(window) } else { Err("there is no such window".into()) };
        }
        let title = wide(title);
        let (opened, handle) = mpsc::channel();
        let (news_sender, news) = mpsc::channel();
        let thread = thread::Builder::new().name("glide-messages".into()).spawn(move || {
            NEWS.set(Some(news_sender));
            run_window(&title, size, &opened);
        })?;
        let handle = handle.recv().map_err(|_| "no window can be made")?;
        Ok(Self { handle, owner: Some((thread, news)) })
    }

    /// The window's width and height in pixels.
    pub fn size(&self) -> [u16; 2] {
        let mut area = RECT::default();
        // SAFETY: `area` is there to be filled. A window that has gone leaves it empty.
        unsafe { GetClientRect(self.hwnd(), &raw mut area) };
        [area.right, area.bottom].map(|side| side.clamp(1, u16::MAX.into()) as u16)
    }

    /// Shows or hides the window, unless it is the host's.
    pub fn set_visible(&self, is_visible: bool) -> Result<()> {
        if self.owner.is_some() {
            // SAFETY: the call takes any handle.
            unsafe { ShowWindowAsync(self.hwnd(), if is_visible { SW_SHOW } else { SW_HIDE }) };
        }
        Ok(())
    }

    /// Drains the window's events, without waiting for any. The host takes those of its own window.
    pub fn news(&mut self) -> Result<News> {
        let mut all = News::default();
        for news in self.owner.iter().flat_map(|(_, news)| news.try_iter()) {
            all.is_exposed |= news.is_exposed;
            all.is_dismissed |= news.is_dismissed;
        }
        Ok(all)
    }

    /// Shows `pixels`, each 0xFFRRGGBB and in rows of `width`, as large as fits in the window without changing shape.
    pub fn show(&mut self, pixels: &[u32], width: usize) -> Result<()> {
        let size = [width, pixels.len() / width];
        let window_size = self.size().map(usize::from);
        let [shown_width, shown_height] = fitted(size, window_size).map(|side| side as i32);
        let [window_width, window_height] = window_size.map(|side| side as i32);
        let [width, height] = size.map(|side| side as i32);
        let left = (window_width - shown_width) / 2;
        let top = (window_height - shown_height) / 2;
        let header = BITMAPINFOHEADER {
            biSize: size_of::<BITMAPINFOHEADER>() as u32,
            biWidth: width,
            // A negative height puts the top row first.
            biHeight: -height,
            biPlanes: 1,
            biBitCount: 32,
            biCompression: BI_RGB,
            ..Default::default()
        };
        let format = BITMAPINFO { bmiHeader: header, ..Default::default() };

        // SAFETY: the call takes any handle but null, which `open` never gives.
        let context = unsafe { GetDC(self.hwnd()) };
        if context.is_null() {
            return Err("it has been destroyed".into());
        }
        // SAFETY: the context is ours until it is released, and `pixels` has all the rows that `format` describes.
        unsafe {
            SetStretchBltMode(context, COLORONCOLOR);
            let bits = pixels.as_ptr().cast();
            StretchDIBits(
                context,
                left,
                top,
                shown_width,
                shown_height,
                0,
                0,
                width,
                height,
                bits,
                &raw const format,
                DIB_RGB_COLORS,
                SRCCOPY,
            );
            let saved = SaveDC(context);
            ExcludeClipRect(context, left, top, left + shown_width, top + shown_height);
            PatBlt(context, 0, 0, window_width, window_height, BLACKNESS);
            RestoreDC(context, saved);
            ReleaseDC(self.hwnd(), context);
            // Wine shows what was drawn only when the window's thread next waits for a message.
            PostMessageW(self.hwnd(), WM_NULL, 0, 0);
        }
        Ok(())
    }

    fn hwnd(&self) -> HWND {
        std::ptr::without_provenance_mut(self.handle)
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        let Some((thread, _)) = self.owner.take() else { return };
        // SAFETY: the message carries no pointer.
        if unsafe { PostMessageW(self.hwnd(), WM_QUIT, 0, 0) } != 0 {
            let _ = thread.join();
        }
    }
}

/// Makes a window, sends its handle to `opened`, and takes its messages until it is told to quit.
fn run_window(title: &[u16], size: [u16; 2], opened: &Sender<usize>) {
    // Each of the two libraries has a window procedure of its own, and so needs a class of its own.
    let class_name = wide(&format!("Rastrum {:p}", window_procedure as *const ()));
    let mut frame = RECT { left: 0, top: 0, right: size[0].into(), bottom: size[1].into() };
    let mut message = MSG::default();
    // SAFETY: both strings end in a zero and outlive the window, and the other pointers are to local variables.
    unsafe {
        let class = WNDCLASSW {
            lpfnWndProc: Some(window_procedure),
            hCursor: LoadCursorW(null_mut(), IDC_ARROW),
            lpszClassName: class_name.as_ptr(),
            ..Default::default()
        };
        RegisterClassW(&raw const class);
        AdjustWindowRect(&raw mut frame, WS_OVERLAPPEDWINDOW, 0);
        let window = CreateWindowExW(
            0,
            class_name.as_ptr(),
            title.as_ptr(),
            WS_OVERLAPPEDWINDOW | WS_VISIBLE,
            CW_USEDEFAULT,
            CW_USEDEFAULT,
            frame.right - frame.left,
            frame.bottom - frame.top,
            null_mut(),
            null_mut(),
            null_mut(),
            null(),
        );
        if !window.is_null() && opened.send(window.addr()).is_ok() {
            while GetMessageW(&raw mut message, null_mut(), 0, 0) > 0 {
                DispatchMessageW(&raw const message);
            }
        }
        DestroyWindow(window);
        // The class must not outlive the library that holds its procedure.
        UnregisterClassW(class_name.as_ptr(), null_mut());
    }
}

unsafe extern "system" fn window_procedure(window: HWND, message: u32, wparam: WPARAM, lparam: LPARAM) -> LRESULT {
    let news = News { is_exposed: matches!(message, WM_PAINT | WM_SIZE), is_dismissed: message == WM_CLOSE };
    if let Some(sender) = NEWS.take() {
        if news.is_exposed || news.is_dismissed {
            let _ = sender.send(news);
        }
        NEWS.set(Some(sender));
    }
    if news.is_dismissed {
        return 0;
    }
    // SAFETY: the arguments are those that the system gave.
    unsafe { DefWindowProcW(window, message, wparam, lparam) }
}

/// UTF-16, with a zero at its end.
fn wide(text: &str) -> Vec<u16> {
    text.encode_utf16().chain([0]).collect()
}
