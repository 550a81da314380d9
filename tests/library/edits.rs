//! After any sequence of edits, a scene draws the picture of the same scene built afresh.
//!
//! The edits are applied both to a scene and to a plain description of it. The scene is drawn between edits, so that
//! whatever it caches has the chance to go stale.

use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};
use rastrum::{
    Animation, Dungeon, Light, Look, Material, Mesh, Model, NodeId, Palette, Renderer, Rotation, Scene, Settings,
    Shape, Texture, Track, Transform,
};

struct Assets {
    shapes: Vec<Shape>,
    lights: Vec<Light>,
    /// One has a skin, and one has a hierarchy that is animated.
    models: Vec<Model>,
    dungeon: Dungeon,
}

static ASSETS: LazyLock<Assets> = LazyLock::new(|| {
    let stripes = Texture::from_fn(8, 8, |x, _| [255, 200 * (x % 2) as u8, 40, 255]).unwrap();
    let dots = Texture::from_fn(8, 8, |x, y| [255 * ((x + y) % 2) as u8; 4]).unwrap();
    let meshes = [
        Mesh::cuboid([1.0; 3]).material(&Material::new().texture(&stripes)),
        Mesh::sphere(0.7, 8).color([40, 200, 90, 255]),
        Mesh::cuboid([2.0, 0.4, 1.0]).color([90, 120, 255, 140]),
        Mesh::plane([3.0, 3.0]).polygons_in(&Material::new().color([255, 0, 255, 255]), [[0, 2]]),
    ];
    let hall = (0..9).map(|cell| [cell % 3, 0, cell / 3]).filter(|&cell| cell != [0, 0, 1]);
    Assets {
        shapes: meshes.map(|mesh| Shape::new(mesh).unwrap()).into(),
        lights: vec![
            Light::directional(),
            Light::point().color([255, 120, 60]),
            Light::spot(100.0).picture(&stripes),
            Light::spot(120.0).picture(&dots).shadows(false),
        ],
        models: ["skin", "toy"].map(|name| Model::open(format!("tests/release/scenes/{name}.gltf")).unwrap()).into(),
        dungeon: Dungeon::grid(hall, [8.0, 16.0, 8.0], &Material::new())
            .moved(|[x, y, z]| [x - 12.0, y - 8.0, z - 12.0]),
    }
});

#[derive(Clone, Copy, Debug)]
enum Kind {
    Empty,
    /// One of the shapes, with its vertices stretched by a factor if there is one.
    Shape(usize, Option<f32>),
    Light(usize),
    Model(usize),
}

#[derive(Clone, Debug)]
enum Edit {
    /// Adds this many nodes in a row, which makes a batch if they are enough.
    Add(Kind, Transform, usize),
    Remove(Index),
    Move(Index, Transform),
    Reparent(Index, Option<Index>),
    Aim(Index, Option<Index>),
    Hide(Index, bool),
    Recolor(Index, Option<[u8; 4]>),
    Reshape(Index, usize),
    Stretch(Index, f32),
    Relight(Index, usize),
    Animate(Index),
    SetDungeon(bool),
    SetPalette(bool),
    Draw(Look),
}

/// What a node should be, in terms of the handles of the edited scene.
#[derive(Clone)]
struct Described {
    id: NodeId,
    kind: Kind,
    transform: Transform,
    parent: Option<NodeId>,
    target: Option<NodeId>,
    is_hidden: bool,
    color: Option<[u8; 4]>,
    /// Whether it has an animation, and whether that still moves it.
    animation: Option<bool>,
}

#[derive(Default)]
struct Description {
    nodes: Vec<Described>,
    has_dungeon: bool,
    has_rend386_palette: bool,
}

fn stretched(shape: &Shape, factor: f32) -> Vec<[f32; 3]> {
    shape.positions().map(|[x, y, z]| [x, y * factor, z]).collect()
}

fn animation() -> Animation {
    Animation::new().position(Track::linear([(0.0, [0.0; 3]), (2.0, [2.0, 1.0, 0.0])]))
}

fn add(scene: &mut Scene, kind: Kind, transform: Transform) -> NodeId {
    let added = match kind {
        Kind::Empty => scene.add_empty(transform),
        Kind::Shape(shape, None) => scene.add_shape(&ASSETS.shapes[shape], transform),
        Kind::Shape(shape, Some(factor)) => {
            let shape = &ASSETS.shapes[shape];
            scene.add_shape(&shape.with_vertices(&stretched(shape, factor), None).unwrap(), transform)
        }
        Kind::Light(light) => scene.add_light(&ASSETS.lights[light], transform),
        Kind::Model(model) => scene.attach(&ASSETS.models[model], transform),
    };
    added.unwrap()
}

fn set_surroundings(scene: &mut Scene, description: &Description) {
    scene.set_dungeon(description.has_dungeon.then_some(&ASSETS.dungeon)).unwrap();
    scene.set_palette(if description.has_rend386_palette { &Palette::REND386 } else { &Palette::LAMOTHE });
}

impl Description {
    fn is_at_or_below(&self, node: NodeId, root: NodeId) -> bool {
        let parent = |node: &NodeId| self.nodes.iter().find(|described| described.id == *node)?.parent;
        std::iter::successors(Some(node), parent).any(|above| above == root)
    }

    fn subtree(&self, root: NodeId) -> Vec<NodeId> {
        self.nodes.iter().map(|node| node.id).filter(|&node| self.is_at_or_below(node, root)).collect()
    }

    fn apply(&mut self, scene: &mut Scene, edit: &Edit) {
        match *edit {
            Edit::Add(kind, first, count) => {
                for step in 0..count {
                    let transform = first.translated([0.0, 0.3 * step as f64, 0.0]);
                    let id = add(scene, kind, transform);
                    let (parent, target, color, animation) = Default::default();
                    self.nodes.push(Described {
                        id,
                        kind,
                        transform,
                        parent,
                        target,
                        is_hidden: false,
                        color,
                        animation,
                    });
                }
            }
            Edit::SetDungeon(on) => {
                self.has_dungeon = on;
                set_surroundings(scene, self);
            }
            Edit::SetPalette(on) => {
                self.has_rend386_palette = on;
                set_surroundings(scene, self);
            }
            _ if self.nodes.is_empty() => {}
            Edit::Remove(node) => {
                let doomed = self.subtree(node.get(&self.nodes).id);
                scene.remove(node.get(&self.nodes).id).unwrap();
                assert!(doomed.iter().all(|&node| !scene.contains(node)));
                self.nodes.retain(|node| !doomed.contains(&node.id));
                for node in &mut self.nodes {
                    node.target = node.target.filter(|target| !doomed.contains(target));
                }
            }
            Edit::Reparent(node, parent) => {
                let id = node.get(&self.nodes).id;
                let parent = parent.map(|parent| parent.get(&self.nodes).id);
                let makes_loop = parent.is_some_and(|parent| self.is_at_or_below(parent, id));
                assert_eq!(scene.set_parent(id, parent).is_err(), makes_loop);
                if !makes_loop {
                    node.get_mut(&mut self.nodes).parent = parent;
                }
            }
            Edit::Aim(node, target) => {
                let target = target.map(|target| target.get(&self.nodes).id);
                let node = node.get_mut(&mut self.nodes);
                node.target = target;
                scene.set_target(node.id, target).unwrap();
            }
            Edit::Recolor(node, color) => {
                let root = node.get(&self.nodes).id;
                let subtree = self.subtree(root);
                scene.set_color(root, color).unwrap();
                for node in self.nodes.iter_mut().filter(|node| subtree.contains(&node.id)) {
                    node.color = color;
                }
            }
            Edit::Move(node, _)
            | Edit::Hide(node, _)
            | Edit::Reshape(node, _)
            | Edit::Stretch(node, _)
            | Edit::Relight(node, _)
            | Edit::Animate(node) => node.get_mut(&mut self.nodes).apply(scene, edit),
            Edit::Draw(_) => {}
        }
    }

    /// A new scene with these nodes, each made directly as it should end up.
    fn build(&self) -> Scene {
        let mut scene = Scene::new();
        set_surroundings(&mut scene, self);
        let ids: Vec<NodeId> = self.nodes.iter().map(|node| node.add_to(&mut scene)).collect();
        let new_id = |old: NodeId| ids[self.nodes.iter().position(|node| node.id == old).unwrap()];
        for (node, &id) in self.nodes.iter().zip(&ids) {
            scene.set_parent(id, node.parent.map(new_id)).unwrap();
            scene.set_target(id, node.target.map(new_id)).unwrap();
        }
        scene
    }
}

impl Described {
    /// Applies an edit that concerns this node alone.
    fn apply(&mut self, scene: &mut Scene, edit: &Edit) {
        match (edit, self.kind) {
            (&Edit::Move(_, transform), _) => {
                self.transform = transform;
                self.animation = self.animation.map(|_| false);
                scene.set_transform(self.id, transform).unwrap();
            }
            (&Edit::Hide(_, is_hidden), _) => {
                self.is_hidden = is_hidden;
                scene.set_hidden(self.id, is_hidden).unwrap();
            }
            (Edit::Animate(_), Kind::Empty | Kind::Shape(..) | Kind::Light(_)) => {
                self.animation = Some(true);
                scene.animate(self.id, &animation()).unwrap();
            }
            (&Edit::Reshape(_, shape), Kind::Empty | Kind::Shape(..) | Kind::Light(_)) => {
                self.kind = Kind::Shape(shape, None);
                scene.set_shape(self.id, &ASSETS.shapes[shape]).unwrap();
            }
            (&Edit::Stretch(_, factor), Kind::Shape(shape, _)) => {
                self.kind = Kind::Shape(shape, Some(factor));
                scene.set_vertices(self.id, &stretched(&ASSETS.shapes[shape], factor), None).unwrap();
            }
            (&Edit::Relight(_, light), Kind::Empty | Kind::Shape(..) | Kind::Light(_)) => {
                self.kind = Kind::Light(light);
                scene.set_light(self.id, &ASSETS.lights[light]).unwrap();
            }
            _ => {}
        }
    }

    fn add_to(&self, scene: &mut Scene) -> NodeId {
        let id = add(scene, self.kind, self.transform);
        scene.set_hidden(id, self.is_hidden).unwrap();
        scene.set_color(id, self.color).unwrap();
        if let Some(still_moves) = self.animation {
            scene.animate(id, &animation()).unwrap();
            if !still_moves {
                scene.set_transform(id, self.transform).unwrap();
            }
        }
        id
    }
}

fn transform() -> impl Strategy<Value = Transform> {
    let position = [-3.0..3.0, -2.0..2.0, -3.0..3.0];
    let scale = prop_oneof![4 => 0.6..1.6, 1 => -1.2..-0.8];
    (position, 0.0..360.0, scale).prop_map(|(position, degrees, scale)| {
        Transform::IDENTITY.scaled(scale).rotated(Rotation::about([1.0, 2.0, 0.5], degrees)).translated(position)
    })
}

fn edit() -> impl Strategy<Value = Edit> {
    let node = any::<Index>;
    let shape = || (0..4_usize).prop_map(|shape| Kind::Shape(shape, None));
    let kind = prop_oneof![
        1 => Just(Kind::Empty),
        5 => shape(),
        2 => (0..4_usize).prop_map(Kind::Light),
        2 => (0..2_usize).prop_map(Kind::Model),
    ];
    let color = prop_oneof![Just([255, 0, 0, 255]), Just([255, 255, 0, 128]), any::<[u8; 4]>()];
    prop_oneof![
        8 => (kind, transform()).prop_map(|(kind, transform)| Edit::Add(kind, transform, 1)),
        1 => (shape(), transform()).prop_map(|(kind, transform)| Edit::Add(kind, transform, 17)),
        6 => node().prop_map(Edit::Remove),
        3 => (node(), transform()).prop_map(|(node, transform)| Edit::Move(node, transform)),
        5 => (node(), prop::option::weighted(0.8, node())).prop_map(|(node, parent)| Edit::Reparent(node, parent)),
        2 => (node(), prop::option::weighted(0.8, node())).prop_map(|(node, target)| Edit::Aim(node, target)),
        2 => (node(), any::<bool>()).prop_map(|(node, is_hidden)| Edit::Hide(node, is_hidden)),
        3 => (node(), prop::option::weighted(0.7, color)).prop_map(|(node, color)| Edit::Recolor(node, color)),
        2 => (node(), 0..4_usize).prop_map(|(node, shape)| Edit::Reshape(node, shape)),
        2 => (node(), 0.5..2.0_f32).prop_map(|(node, factor)| Edit::Stretch(node, factor)),
        1 => (node(), 0..4_usize).prop_map(|(node, light)| Edit::Relight(node, light)),
        1 => node().prop_map(Edit::Animate),
        1 => any::<bool>().prop_map(Edit::SetDungeon),
        1 => any::<bool>().prop_map(Edit::SetPalette),
        5 => prop::sample::select(Look::ALL).prop_map(Edit::Draw),
    ]
}

/// From a fixed eye, and framed by the scene's own size.
fn views(look: Look) -> [Settings; 2] {
    let settings = Settings::new().size(80, 60).look(look).time(0.75);
    [settings.clone().eye([1.0, 3.0, 9.0]).target([0.0; 3]), settings.view(rastrum::Side::Iso)]
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1984), failure_persistence: None, cases: 80, ..Config::default() })]

    #[test]
    fn an_edited_scene_draws_as_the_same_scene_built_afresh(edits in prop::collection::vec(edit(), 1..70)) {
        let mut scene = Scene::new();
        let mut description = Description::default();
        let mut renderer = Renderer::options().threads(2).build().unwrap();
        for edit in &edits {
            description.apply(&mut scene, edit);
            if let Edit::Draw(look) = *edit {
                for settings in views(look) {
                    renderer.render(&scene, &settings).unwrap();
                }
            }
        }

        let afresh = description.build();
        prop_assert_eq!(scene.nodes().count(), afresh.nodes().count());
        prop_assert_eq!(scene.polygon_count(), afresh.polygon_count());
        prop_assert_eq!(scene.duration(), afresh.duration());
        for settings in Look::ALL.iter().flat_map(|&look| views(look)) {
            let edited = renderer.render(&scene, &settings).unwrap();
            let expected = Renderer::options().threads(1).build().unwrap().render(&afresh, &settings).unwrap();
            prop_assert!(edited.bytes() == expected.bytes(), "{settings:?}");
        }
        prop_assert!(scene.encode("scene.glb").ok().map(|it| it.bytes) == afresh.encode("scene.glb").ok().map(|it| it.bytes));
    }
}
