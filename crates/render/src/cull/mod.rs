//! What a view may show, and the order in which it is drawn.

pub(crate) mod draw_list;
pub(crate) mod front_to_back;
pub(crate) mod mesh_view;
mod planes;
mod portals;
mod triangle_order;
pub(crate) mod visible_set;
