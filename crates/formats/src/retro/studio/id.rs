//! The ids of the chunks that are read, grouped by the chunk that holds them.

// The file.
pub const SCENE: u16 = 0x4D4D;
pub const PROJECT: u16 = 0xC23D;

// A scene or a project.
pub const VERSION: u16 = 0x0002;
pub const EDITOR: u16 = 0x3D3D;
pub const KEYFRAMER: u16 = 0xB000;

// Any chunk that has a colour or a percentage.
pub const COLOR_FLOATS: u16 = 0x0010;
pub const COLOR_BYTES: u16 = 0x0011;
pub const LINEAR_COLOR_BYTES: u16 = 0x0012;
pub const LINEAR_COLOR_FLOATS: u16 = 0x0013;
pub const PERCENTAGE_INTEGER: u16 = 0x0030;
pub const PERCENTAGE_FLOAT: u16 = 0x0031;

// The editor.
pub const MASTER_SCALE: u16 = 0x0100;
pub const AMBIENT_LIGHT: u16 = 0x2100;
pub const NAMED_OBJECT: u16 = 0x4000;
pub const MATERIAL: u16 = 0xAFFF;

// A named object.
pub const HIDDEN: u16 = 0x4010;
pub const MESH: u16 = 0x4100;
pub const LIGHT: u16 = 0x4600;
pub const CAMERA: u16 = 0x4700;

// A mesh.
pub const VERTICES: u16 = 0x4110;
pub const FACES: u16 = 0x4120;
pub const TEXTURE_COORDINATES: u16 = 0x4140;
pub const MESH_MATRIX: u16 = 0x4160;

// A mesh's faces.
pub const MATERIAL_GROUP: u16 = 0x4130;
pub const SMOOTHING_GROUPS: u16 = 0x4150;

// A light.
pub const SPOTLIGHT: u16 = 0x4610;
pub const LIGHT_OFF: u16 = 0x4620;
pub const MULTIPLIER: u16 = 0x465B;

// A spotlight.
pub const PROJECTOR: u16 = 0x4653;
pub const SPOT_ROLL: u16 = 0x4656;

// A material.
pub const MATERIAL_NAME: u16 = 0xA000;
pub const DIFFUSE: u16 = 0xA020;
pub const SPECULAR: u16 = 0xA030;
pub const SHININESS: u16 = 0xA040;
pub const SHININESS_STRENGTH: u16 = 0xA041;
pub const TRANSPARENCY: u16 = 0xA050;
pub const TWO_SIDED: u16 = 0xA081;
pub const SELF_ILLUMINATION: u16 = 0xA084;
pub const SHADING: u16 = 0xA100;
pub const DIFFUSE_MAP: u16 = 0xA200;
pub const OPACITY_MAP: u16 = 0xA210;

// A material's map.
pub const MAP_FILE: u16 = 0xA300;
pub const MAP_TILING: u16 = 0xA351;
pub const MAP_U_SCALE: u16 = 0xA354;
pub const MAP_V_SCALE: u16 = 0xA356;
pub const MAP_U_OFFSET: u16 = 0xA358;
pub const MAP_V_OFFSET: u16 = 0xA35A;
pub const MAP_ANGLE: u16 = 0xA35C;

// The keyframer. The ids of its nodes are consecutive, and the point light's, 0xB005, needs no name.
pub const AMBIENT_NODE: u16 = 0xB001;
pub const OBJECT_NODE: u16 = 0xB002;
pub const CAMERA_NODE: u16 = 0xB003;
pub const CAMERA_TARGET_NODE: u16 = 0xB004;
pub const SPOT_TARGET_NODE: u16 = 0xB006;
pub const SPOT_NODE: u16 = 0xB007;
pub const KEYFRAMER_HEADER: u16 = 0xB00A;

// A node.
pub const NODE_HEADER: u16 = 0xB010;
pub const INSTANCE_NAME: u16 = 0xB011;
pub const PIVOT: u16 = 0xB013;
pub const POSITION_TRACK: u16 = 0xB020;
pub const ROTATION_TRACK: u16 = 0xB021;
pub const SCALE_TRACK: u16 = 0xB022;
pub const FOV_TRACK: u16 = 0xB023;
pub const ROLL_TRACK: u16 = 0xB024;
pub const COLOR_TRACK: u16 = 0xB025;
pub const MORPH_TRACK: u16 = 0xB026;
pub const HOTSPOT_TRACK: u16 = 0xB027;
pub const FALLOFF_TRACK: u16 = 0xB028;
pub const HIDE_TRACK: u16 = 0xB029;
pub const NODE_ID: u16 = 0xB030;
