//! The stages from a batch's iterators and textures to the frame buffer.

use fearless_simd::{i32x16, mask32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_raster::cover::Stamp;
use rastrum_raster::simd::{Lanes, lookup64};

use crate::pixels::{ALPHA, RGB, alpha, dithered, join, lerp, packed, split, spread, undithered};
use crate::planes::field;
use crate::program::{Program, depth_code};
use crate::sample::Places;
use crate::screen::Block;
use crate::shortcut::{Shortcut, modulate};
use crate::tile::{BATCH, Batch, Target};
use crate::{Blend, Compare, DepthMode, Fog, Statistics};

/// What the stages hand on, for each block of a batch.
#[derive(Default)]
pub(crate) struct Fragments {
    pub places: Places,
    pub texels: [Lanes<i32>; BATCH],
    pub colors: [Lanes<i32>; BATCH],
    /// The pixels that the chroma key keeps.
    pub unkeyed: [u16; BATCH],
    /// The amount of fog; or for the table, the W code.
    pub fog: [Lanes<i32>; BATCH],
    /// For a late depth test.
    pub depths: [Lanes<i32>; BATCH],
}

impl Program {
    /// Colours the stamps of `batch`, and writes them.
    #[inline(always)]
    pub(crate) fn shade<S: Simd>(
        &self,
        simd: S,
        batch: &Batch<'_>,
        fragments: &mut Fragments,
        target: &mut Target<'_>,
        counts: &mut Statistics,
    ) {
        for (earlier, unit) in self.units.iter().flatten().enumerate() {
            if earlier == 0 && unit.combiner.reads_other() {
                fragments.texels = Default::default();
            }
            unit.run(simd, batch, &mut fragments.places, &mut fragments.texels);
        }
        if let Some(Shortcut::Modulated) = self.shortcut {
            return modulate(simd, batch, &fragments.texels, target);
        }
        self.combine(simd, batch, fragments);
        self.write(simd, batch.stamps, fragments, target, counts);
    }

    #[inline(never)]
    #[simd]
    fn combine<S: Simd>(&self, simd: S, batch: &Batch<'_>, fragments: &mut Fragments) {
        let state = &self.state;
        let constant = i32::from_le_bytes(state.constant_color);
        let mut needed = self.local[0] | self.other[0] | if state.alpha_picks_local { RGB } else { 0 };
        let flat = if state.is_flat { packed(state.flat_color) } else { 0 };
        needed &= if state.is_flat { ALPHA } else { !0 };
        for (index, stamp) in batch.stamps.iter().enumerate().take(BATCH) {
            let (iterators, [red, green, blue, opacity]) = (batch.iterators(simd, stamp), field::COLOR);
            let mut iterated = i32x16::splat(simd, flat);
            if needed & RGB != 0 {
                iterated =
                    iterators.whole(red, 255) | iterators.whole(green, 255) << 8 | iterators.whole(blue, 255) << 16;
            }
            if needed & ALPHA != 0 {
                iterated |= iterators.whole(opacity, 255) << 24;
            }

            let texels = fragments.texels[index].load(simd);
            let other = (iterated & self.other[0]) | (texels & self.other[1]) | (constant & self.other[2]);
            let mut local = (iterated & self.local[0]) | (constant & self.local[1]);
            if self.local[2] != 0 {
                local |= iterators.whole(field::OOZ, u16::MAX) >> 8 << 24;
            }
            if state.alpha_picks_local {
                local = (local & ALPHA) | (texels.simd_lt(0).select(i32x16::splat(simd, constant), iterated) & RGB);
            }
            let extras = [spread(alpha(texels)), texels & RGB];
            fragments.colors[index] = self.combiner.apply(local, other, extras, None).into();

            match state.fog {
                Fog::Off => {}
                Fog::IteratedAlpha => fragments.fog[index] = iterators.whole(opacity, 255).into(),
                Fog::Table => fragments.fog[index] = depth_code(iterators.at(field::OOW)).into(),
                Fog::IteratedZ => fragments.fog[index] = (iterators.whole(field::OOZ, u16::MAX) >> 8).into(),
            }
            if self.is_late {
                fragments.unkeyed[index] = self.unkeyed(other);
                fragments.depths[index] = self.depth.of(iterators).into();
            }
        }
    }

    #[inline(always)]
    pub(crate) fn unkeyed<S: Simd>(&self, other: i32x16<S>) -> u16 {
        if self.state.is_keyed {
            !(other & RGB).simd_eq(packed(self.state.chroma_key)).to_bitmask() as u16
        } else {
            u16::MAX
        }
    }

    /// Tests, fogs, blends, dithers and stores.
    #[inline(never)]
    #[simd]
    pub(crate) fn write<S: Simd>(
        &self,
        simd: S,
        stamps: &[Stamp],
        fragments: &Fragments,
        target: &mut Target<'_>,
        counts: &mut Statistics,
    ) {
        let state = &self.state;
        for (index, stamp) in stamps.iter().enumerate().take(BATCH) {
            let aux = &mut target.aux[usize::from(stamp.block)];
            let (unfogged, mut kept) = (fragments.colors[index].load(simd), mask32x16::from_bitmask(simd, stamp.mask));
            if self.is_late {
                kept = self.test_late(simd, fragments, index, kept, aux, counts);
            }
            let mut color =
                if state.fog == Fog::Off { unfogged } else { self.fogged(unfogged, fragments.fog[index].load(simd)) };
            if self.blends {
                let mut under = undithered(target.color[usize::from(stamp.block)].load(simd), state.dither);
                if self.has_alpha_buffer {
                    under = (under & RGB) | aux.load(simd) << 24;
                }
                color = self.blended(color, under, unfogged);
                if self.has_alpha_buffer && state.writes_aux {
                    aux.store(alpha(color), kept);
                }
            }
            if state.writes_color {
                target.write(stamp.block, dithered(color, state.dither), kept);
            }
        }
    }

    #[inline(always)]
    fn test_late<S: Simd>(
        &self,
        simd: S,
        fragments: &Fragments,
        index: usize,
        covered: mask32x16<S>,
        aux: &mut Block,
        counts: &mut Statistics,
    ) -> mask32x16<S> {
        let state = &self.state;
        let unkeyed = mask32x16::from_bitmask(simd, fragments.unkeyed[index].into());
        let reference = i32x16::splat(simd, state.alpha_reference.into());
        let solid = match state.alpha_test {
            Compare::Always => unkeyed,
            test => unkeyed & test.range().test(alpha(fragments.colors[index].load(simd)), reference),
        };
        let near = match state.depth_mode {
            DepthMode::Off => covered,
            _ => self.depth.apply(fragments.depths[index].load(simd), aux, covered, solid),
        };
        counts.depth_failed += u64::from((covered & !near).to_bitmask().count_ones());
        counts.keyed += u64::from((near & !unkeyed).to_bitmask().count_ones());
        counts.alpha_failed += u64::from((near & unkeyed & !solid).to_bitmask().count_ones());
        near & solid
    }

    #[inline(always)]
    fn fogged<S: Simd>(&self, color: i32x16<S>, mut amount: i32x16<S>) -> i32x16<S> {
        let state = &self.state;
        if state.fog == Fog::Table {
            let entry = lookup64(&self.fog_table, amount >> 10);
            amount = ((entry & 0xFF) + (((entry >> 8) * (amount >> 2 & 0xFF)) >> 10)).min(255);
        }
        let fog = i32x16::splat(color.simd, if state.fog_omits_fog_color { 0 } else { packed(state.fog_color) });
        let (from, to) = (split(color & if state.fog_omits_pixel_color { 0 } else { RGB }), split(fog));
        let amount = (amount | amount << 16).bitcast();
        join([lerp(from[0], to[0], amount), lerp(from[1], to[1], amount)]) | (color & ALPHA)
    }

    #[inline(always)]
    fn blended<S: Simd>(&self, source: i32x16<S>, under: i32x16<S>, unfogged: i32x16<S>) -> i32x16<S> {
        let mut sums = split(i32x16::splat(source.simd, 0));
        for (side, own, opposite) in [(0, source, under), (1, under, source)] {
            // "One minus x" is 256 - x, which is the complement of x, plus the one that every factor gets.
            let factor = match self.state.blend[side] {
                Blend::Zero | Blend::One => i32x16::splat(source.simd, !0),
                Blend::SourceAlpha => spread(alpha(source)),
                Blend::OneMinusSourceAlpha => !spread(alpha(source)),
                Blend::DestinationAlpha => spread(alpha(under)),
                Blend::OneMinusDestinationAlpha => !spread(alpha(under)),
                Blend::OtherSide => opposite,
                Blend::OneMinusOtherSide => !opposite,
                Blend::Special if side == 0 => spread(alpha(source).min(alpha(!under))),
                Blend::Special => unfogged,
            };
            let kept = if self.state.blend[side] == Blend::Zero { 0 } else { RGB }
                | if self.state.alpha_blend[side] { ALPHA } else { 0 };
            let (own, factor) = (split(own & kept), split(factor | ALPHA));
            for half in 0..2 {
                sums[half] = sums[half].saturating_add(own[half] * (factor[half] + 1));
            }
        }
        join([sums[0] >> 8, sums[1] >> 8])
    }
}
