//! The last few answers of one thread, for set-up that would otherwise be repeated in every short call.

use std::cell::RefCell;

/// The number of answers that are kept.
const KEPT: usize = 4;

/// The answers for the last keys, newest first. It is meant for a `thread_local!`, and so takes no lock.
pub(crate) struct Recent<K, V>(RefCell<[Option<(K, V)>; KEPT]>);

impl<K: PartialEq, V: Clone> Recent<K, V> {
    pub(crate) const fn new() -> Self {
        Self(RefCell::new([const { None }; KEPT]))
    }

    /// The answer for `key`. `find` is called only if it is not among the recent ones.
    #[inline]
    pub(crate) fn get(&self, key: K, find: impl FnOnce() -> V) -> V {
        if let Some((_, answer)) = self.0.borrow().iter().flatten().find(|(known, _)| *known == key) {
            return answer.clone();
        }
        let answer = find();
        let mut kept = self.0.borrow_mut();
        kept.rotate_right(1);
        kept[0] = Some((key, answer.clone()));
        answer
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_oldest_answer_goes_first() {
        let recent = Recent::new();
        assert_eq!([1, 2, 3, 4].map(|key| recent.get(key, || 10 * key)), [10, 20, 30, 40]);
        assert_eq!([1, 5, 2, 1].map(|key| recent.get(key, || 0)), [10, 0, 20, 0]);
    }
}
