//! Moving entries between members that follow one another, and blocks in which they are interleaved.

use bytemuck::Pod;
use std::array::from_fn;

/// The members in a block.
pub(super) const LANES: usize = 16;

/// Converts and interleaves members of so many `entries`. The last block is filled up with zeros.
pub(super) fn interleave<F: Pod, T: Pod>(entries: usize, members: &[F], blocks: &mut [T], convert: impl Fn(F) -> T) {
    for_blocks(entries, members, blocks, &|members, block| {
        let (block, _) = block.as_chunks_mut::<LANES>();
        let members: [&[F]; LANES] = from_fn(|lane| &members[lane * block.len()..][..block.len()]);
        for (at, lanes) in block.iter_mut().enumerate() {
            lanes.iter_mut().zip(members).for_each(|(entry, member)| *entry = convert(member[at]));
        }
    });
}

/// Converts and separates as many members of so many `entries` as there is room for.
pub(super) fn separate<F: Pod, T: Pod>(entries: usize, blocks: &[F], members: &mut [T], convert: impl Fn(F) -> T) {
    for_blocks(entries, blocks, members, &|block, members| {
        let (block, _) = block.as_chunks::<LANES>();
        let mut rest = members;
        let mut members: [&mut [T]; LANES] = from_fn(|_| rest.split_off_mut(..block.len()).expect("the block is full"));
        for (at, lanes) in block.iter().enumerate() {
            members.iter_mut().zip(lanes).for_each(|(member, &entry)| member[at] = convert(entry));
        }
    });
}

/// Moves one full block.
type MoveBlock<'a, F, T> = &'a dyn Fn(&[F], &mut [T]);

fn for_blocks<F: Pod, T: Pod>(entries: usize, from: &[F], to: &mut [T], move_block: MoveBlock<F, T>) {
    let block_len = LANES * entries;
    for (from, to) in from.chunks(block_len).zip(to.chunks_mut(block_len)) {
        if from.len() == to.len() {
            move_block(from, to);
            continue;
        }
        // The last block has fewer members on one side.
        let mut padded = from.to_vec();
        padded.resize(block_len, F::zeroed());
        let mut moved = vec![T::zeroed(); block_len];
        move_block(&padded, &mut moved);
        to.copy_from_slice(&moved[..to.len()]);
    }
}
