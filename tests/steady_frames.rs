//! A steady frame allocates nothing. The count is the whole process's, so this test has a program to itself.

use std::alloc::System;

use rastrum::{Look, Model, Renderer, Settings, Shading};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

#[test]
fn a_second_turn_of_the_model_allocates_nothing() {
    let model = Model::open("samples/rastrum.obj").unwrap();
    let mut renderer = Renderer::options().threads(2).build().unwrap();
    let whole = Settings::new().size(320, 200);
    let clipped = whole.clone().eye([1.0, 2.0, 5.0]).near(2.0).antialias(false).shading(Shading::Gouraud);
    let looks = Look::ALL[1..].iter().flat_map(|&look| [false, true].map(|on| whole.clone().look(look).native(on)));
    for settings in looks.chain([whole.clone(), clipped]) {
        let [width, height] = model.picture_size(&settings).unwrap();
        let mut pixels = vec![[0; 4]; (width * height) as usize];
        let mut turn = || {
            for step in 0..6 {
                renderer.render_into(&model, &settings.clone().turn(60.0 * f64::from(step)), &mut pixels).unwrap();
            }
        };
        turn();
        let region = Region::new(ALLOCATOR);
        turn();
        let change = region.change();
        assert_eq!((change.allocations, change.reallocations), (0, 0), "{settings:?}");
    }
}
