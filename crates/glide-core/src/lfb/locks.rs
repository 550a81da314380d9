//! The read lock and the write lock.
//!
//! A lock lends the device's own memory if its pixels are [native](Access::is_native), and else a [`View`]. While one
//! is held, each call's primitives are drawn before it returns, so that stores and primitives keep their order.

use rastrum_voodoo::lfb::{Area, lock_stride};
use rastrum_voodoo::{Buffer, Device};

use crate::lfb::access::Access;
use crate::lfb::appearance::Appearance;
use crate::lfb::view::{Route, View};

#[derive(Clone, Copy, PartialEq)]
pub enum LockKind {
    Read,
    Write,
}

#[derive(Default)]
pub struct Locks {
    /// Indexed by [`LockKind`].
    held: [Option<Lock>; 2],
    views: [View; 2],
}

#[derive(Clone, Copy)]
struct Lock {
    access: Access,
    /// The index of its view, unless it has the device's own memory.
    view: Option<usize>,
}

/// The memory that a lock lends to the program.
pub struct Mapping {
    pub address: usize,
    pub stride_in_bytes: usize,
}

impl Locks {
    /// The buffer that a lock holds, if it is held.
    pub fn locked_buffer(&self, kind: LockKind) -> Option<Buffer> {
        self.held[kind as usize].map(|lock| lock.access.buffer)
    }

    #[inline]
    pub fn is_any_held(&self) -> bool {
        self.held.iter().any(Option::is_some)
    }

    /// Takes a lock that is not held.
    pub fn lock(&mut self, device: &mut Device, kind: LockKind, access: Access) -> Mapping {
        self.take_stores(device, Area::whole(device.size()));
        let view = self.choose_view(device, kind, &access);
        if let Some(view) = view {
            // What was stored after an earlier unlock must not land on all that has been drawn since.
            self.views[view].route = None;
        }
        self.held[kind as usize] = Some(Lock { access, view });
        self.show(device);

        let address = match view {
            Some(view) => self.views[view].address(),
            None => memory_address(device, &access),
        };
        let [width, _] = device.size();
        Mapping { address, stride_in_bytes: lock_stride(width) * access.mode.bytes() }
    }

    pub fn unlock(&mut self, device: &mut Device, kind: LockKind) {
        self.take_stores(device, Area::whole(device.size()));
        self.held[kind as usize] = None;
    }

    /// Swaps the device's buffers. A lock stays on its buffer's name, and so shows another's pixels.
    pub fn swap_buffers(&mut self, device: &mut Device) {
        let screen = Area::whole(device.size());
        for view in &mut self.views {
            // This is the last chance for a store that came after its unlock.
            view.take_stores(&mut device.lfb_beneath_queue(), screen);
            view.route = None;
        }
        device.swap();
    }

    /// Passes on the stores in an `area`, ahead of the primitives that are queued.
    pub fn take_stores(&mut self, device: &mut Device, area: Area) {
        for lock in self.held.into_iter().flatten() {
            let buffer = lock.access.buffer;
            if let Some(view) = lock.view {
                self.views[view].take_stores(&mut device.lfb_beneath_queue(), area);
            } else if self.locked_buffer(LockKind::Write) == Some(buffer) {
                self.views.iter_mut().for_each(|view| view.note_change(buffer, area));
            }
        }
    }

    /// Ends a call that was made under a lock: the stores before it land, then its primitives, and the program's memory
    /// shows the result.
    pub fn settle(&mut self, device: &mut Device) {
        // A store through the pipeline takes the state that was set when it was made.
        let write_route = self.held[LockKind::Write as usize].and_then(|lock| self.views[lock.view?].route.as_ref());
        let has_new_state = write_route.is_some_and(|old| old.access.uses_pipeline && old.state != *device.state());
        let area = if has_new_state { Area::whole(device.size()) } else { device.queued_area() };
        self.take_stores(device, area);
        self.show(device);
    }

    /// The view for a new lock, or none if it can have the device's own memory.
    fn choose_view(&self, device: &Device, kind: LockKind, access: &Access) -> Option<usize> {
        let other = self.held[1 - kind as usize];
        if let Some(Lock { access: other, view: Some(view) }) = other
            && have_same_addresses(access, &other)
        {
            return Some(view);
        }
        let has_other_layout = other.is_some_and(|other| {
            other.view.is_none() && other.access.buffer == access.buffer && other.access.layout() != access.layout()
        });
        if access.is_native() && device.buffer_config().magnification == 1 && !has_other_layout {
            return None;
        }
        // Each kind keeps to its own view while it can, where most of what it showed last time still holds.
        Some(other.and_then(|other| other.view).map_or(kind as usize, |taken| 1 - taken))
    }

    /// Draws all that is queued, and brings the memory of each lock up to date.
    fn show(&mut self, device: &mut Device) {
        let state = *device.state();
        let is_magnified = device.buffer_config().magnification > 1;
        let mut lfb = device.lfb();
        for buffer in [Buffer::Front, Buffer::Back, Buffer::Aux] {
            let changed = lfb.take_changes(buffer);
            self.views.iter_mut().for_each(|view| view.note_change(buffer, changed));
        }

        let [reader, writer] = self.held.map(|lock| lock.map(|lock| lock.access));
        for (index, view) in self.views.iter_mut().enumerate() {
            // The stores in a view that both locks share are the write lock's.
            let owner = self.held.iter().flatten().rfind(|lock| lock.view == Some(index));
            let Some(&Lock { access, .. }) = owner else { continue };
            // An emulator keeps one pointer to a buffer, so both reads and stores may come through either lock's.
            let appearance = match reader.filter(|reader| have_same_addresses(reader, &access)) {
                Some(reader) => Appearance::for_reading(&reader),
                None => Appearance::for_writing(&access, &state, is_magnified),
            };
            view.show(&mut lfb, appearance);
            let takes_stores = writer.is_some_and(|writer| writer.buffer == access.buffer);
            view.route = takes_stores.then_some(Route { access, state });
        }
        for lock in self.held.iter().flatten().filter(|lock| lock.view.is_none()) {
            lfb.memory(lock.access.buffer, lock.access.layout());
        }
    }
}

/// Whether two locks would have each pixel of one buffer at the same place in their memory.
fn have_same_addresses(a: &Access, b: &Access) -> bool {
    a.buffer == b.buffer && a.origin == b.origin && a.mode.bytes() == b.mode.bytes()
}

fn memory_address(device: &mut Device, access: &Access) -> usize {
    let mut lfb = device.lfb();
    lfb.memory(access.buffer, access.layout()).map_or(0, |memory| memory.as_mut_ptr().expose_provenance())
}
