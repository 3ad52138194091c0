//! Which values are still needed at each point of the intermediate form.

use smallvec::SmallVec;

use super::effects::Flow;
use super::instr::Instr;
use super::ir::{Argument, Label, Op, Unit, Value};

#[derive(Default)]
pub(super) struct ValueSet(SmallVec<[u64; 2]>);

/// Not derived, because `SmallVec::clone` copies a word at a time.
impl Clone for ValueSet {
    fn clone(&self) -> Self {
        Self(SmallVec::from_slice(&self.0))
    }
}

impl ValueSet {
    pub(super) fn contains(&self, value: Value) -> bool {
        self.0.get(value as usize / 64).is_some_and(|word| word >> (value % 64) & 1 != 0)
    }

    pub(super) fn insert(&mut self, value: Value) {
        let word = value as usize / 64;
        self.0.resize(self.0.len().max(word + 1), 0);
        self.0[word] |= 1 << (value % 64);
    }

    pub(super) fn remove(&mut self, value: Value) {
        if let Some(word) = self.0.get_mut(value as usize / 64) {
            *word &= !(1 << (value % 64));
        }
    }

    /// Keeps only what `other` has too, and says whether anything was removed.
    pub(super) fn intersect(&mut self, other: &Self) -> bool {
        let others = other.0.iter().chain(std::iter::repeat(&0));
        let keep = |(word, other): (&mut u64, &u64)| std::mem::replace(word, *word & other) & !other;
        self.0.iter_mut().zip(others).map(keep).fold(0, |removed, bits| removed | bits) != 0
    }

    pub(super) fn add_all(&mut self, other: &Self) {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word |= other);
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Value> + '_ {
        self.0.iter().enumerate().flat_map(|(index, &word)| {
            std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)))
                .take_while(|&rest| rest != 0)
                .map(move |rest| (index * 64) as Value + rest.trailing_zeros() as Value)
        })
    }
}

pub(super) struct Liveness {
    /// What is live after each operation, along any of its exits; `None` if the operation is dead code.
    pub(super) after: Vec<Option<ValueSet>>,
    labels: Vec<ValueSet>,
    starts: Vec<bool>,
}

impl Liveness {
    pub(super) fn of(unit: &Unit<'_>) -> Self {
        let mut arguments = ValueSet::default();
        (0..unit.arity()).for_each(|arg| arguments.insert(arg as Value));
        let (labels, starts) = (vec![ValueSet::default(); unit.labels], vec![false; unit.labels]);
        let mut liveness = Self { after: Vec::new(), labels, starts };
        for op in &unit.ops {
            if let Op::Start(label) = op {
                liveness.labels[*label as usize] = arguments.clone();
                liveness.starts[*label as usize] = true;
            }
        }
        let mut live = ValueSet::default();
        for op in unit.ops.iter().rev() {
            let after = liveness.step_back(op, &mut live, &arguments);
            liveness.after.push(after);
        }
        liveness.after.reverse();
        liveness
    }

    pub(super) fn at(&self, label: Label) -> &ValueSet {
        &self.labels[label as usize]
    }

    pub(super) fn is_start(&self, label: Label) -> bool {
        self.starts[label as usize]
    }

    /// Turns what is live at the next operation into what is live at this one.
    fn step_back(&mut self, op: &Op, live: &mut ValueSet, arguments: &ValueSet) -> Option<ValueSet> {
        match op {
            Op::Do(instr) => return self.step_back_over(*instr, live),
            Op::Start(_) | Op::Switch { .. } => live.clone_from(arguments),
            Op::Label(label) | Op::Cold(label) | Op::Alternative(label) => {
                self.labels[*label as usize] = live.clone();
            }
            Op::Call { is_last: true, .. } => *live = ValueSet::default(),
            Op::Call { .. } => {}
        }
        let after = live.clone();
        match op {
            Op::Switch { term, .. } => live.insert(*term),
            Op::Call { args, .. } => args.iter().for_each(|arg| {
                if let Argument::Value(value) = arg {
                    live.insert(*value);
                }
            }),
            _ => {}
        }
        Some(after)
    }

    fn step_back_over(&self, mut instr: Instr, live: &mut ValueSet) -> Option<ValueSet> {
        if instr.is_final() {
            *live = ValueSet::default();
        }
        instr.jumps(|label| live.add_all(self.at(*label)));
        let mut is_needed = instr.flow() != Flow::Pure;
        instr.writes(|value| is_needed |= live.contains(*value));
        let after = is_needed.then(|| live.clone())?;
        instr.writes(|value| live.remove(*value));
        instr.reads(|value| live.insert(*value));
        Some(after)
    }
}
