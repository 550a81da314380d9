//! What an animation channel animates, whether it is named by a node and a path or by `KHR_animation_pointer`.

use crate::modern::gltf::constants::extension;
use crate::modern::gltf::schema::ChannelTarget;

/// A property that can be played, with the document's number of its node or camera.
#[derive(Clone, Copy)]
pub(super) enum Target {
    Node(usize, NodeProperty),
    Yfov(usize),
}

#[derive(Clone, Copy)]
pub(super) enum NodeProperty {
    Translation,
    Rotation,
    Scale,
    Weights,
    Visible,
}

impl Target {
    /// `None` for a property that cannot be played, such as a material's.
    pub fn of(target: &ChannelTarget) -> Option<Self> {
        let Some(pointer) = pointer(target) else { return Self::of_node(target.node?, &target.path) };
        let (list, rest) = pointer.strip_prefix('/')?.split_once('/')?;
        let (number, path) = rest.split_once('/')?;
        let number = number.parse().ok()?;
        match (list, path) {
            ("nodes", _) => Self::of_node(number, path),
            ("cameras", "perspective/yfov") => Some(Self::Yfov(number)),
            _ => None,
        }
    }

    fn of_node(number: usize, path: &str) -> Option<Self> {
        let property = match path {
            "translation" => NodeProperty::Translation,
            "rotation" => NodeProperty::Rotation,
            "scale" => NodeProperty::Scale,
            "weights" => NodeProperty::Weights,
            "extensions/KHR_node_visibility/visible" => NodeProperty::Visible,
            _ => return None,
        };
        Some(Self::Node(number, property))
    }
}

/// What a warning calls the property.
pub(super) fn name_of(target: &ChannelTarget) -> &str {
    pointer(target).unwrap_or(&target.path)
}

fn pointer(target: &ChannelTarget) -> Option<&str> {
    target.extensions[extension::ANIMATION_POINTER]["pointer"].as_str()
}
