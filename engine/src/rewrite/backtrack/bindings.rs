//! What a search has decided so far, with a trail by which that is undone.

/// Stands where there is no value yet.
const UNBOUND: u32 = u32::MAX;

/// One decision.
#[derive(Clone, Copy)]
enum Undo {
    Value(usize),
    /// The length of the run in this slot.
    Length(usize),
    /// One member of the run in a slot.
    Member(usize, usize),
    Taken(usize),
}

/// A state to come back to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    trail_length: usize,
    taken_length: usize,
    latest_stamp: u32,
}

#[derive(Clone, Default)]
struct Run {
    has_length: bool,
    members: Vec<u32>,
}

pub(super) struct Bindings {
    /// By slot: a class, or for an operator variable an entry that has the operator.
    values: Vec<u32>,
    /// By slot.
    runs: Vec<Run>,
    /// For each child of each commutative node that has been entered, whether some pattern has taken it.
    taken: Vec<bool>,
    /// The latest stamp among the rows that have been entered.
    pub latest_stamp: u32,
    trail: Vec<Undo>,
}

impl Bindings {
    pub fn new(slots: usize) -> Self {
        let (values, runs) = (vec![UNBOUND; slots], vec![Run::default(); slots]);
        Self { values, runs, taken: Vec::new(), latest_stamp: 0, trail: Vec::new() }
    }

    pub fn mark(&self) -> Mark {
        Mark {
            trail_length: self.trail.len(),
            taken_length: self.taken.len(),
            latest_stamp: self.latest_stamp,
        }
    }

    pub fn undo_to(&mut self, mark: Mark) {
        for undo in self.trail.drain(mark.trail_length..) {
            match undo {
                Undo::Value(slot) => self.values[slot] = UNBOUND,
                Undo::Length(slot) => self.runs[slot].has_length = false,
                Undo::Member(slot, member) => self.runs[slot].members[member] = UNBOUND,
                Undo::Taken(flag) => self.taken[flag] = false,
            }
        }
        self.taken.truncate(mark.taken_length);
        self.latest_stamp = mark.latest_stamp;
    }

    pub fn value(&self, slot: usize) -> Option<u32> {
        Some(self.values[slot]).filter(|&value| value != UNBOUND)
    }

    /// The members of a run whose length is known, of which some may be unbound.
    pub fn run(&self, slot: usize) -> Option<&[u32]> {
        self.runs[slot].has_length.then_some(&self.runs[slot].members)
    }

    pub fn member(&self, slot: usize, member: usize) -> Option<u32> {
        Some(self.runs[slot].members[member]).filter(|&value| value != UNBOUND)
    }

    // Each of the next four decides something that was open, and says whether it then holds.

    pub fn bind(&mut self, slot: usize, value: u32) -> bool {
        if self.values[slot] == UNBOUND {
            self.values[slot] = value;
            self.trail.push(Undo::Value(slot));
        }
        self.values[slot] == value
    }

    pub fn bind_member(&mut self, slot: usize, member: usize, value: u32) -> bool {
        let place = &mut self.runs[slot].members[member];
        if *place == UNBOUND {
            *place = value;
            self.trail.push(Undo::Member(slot, member));
        }
        *place == value
    }

    pub fn bind_length(&mut self, slot: usize, length: usize) -> bool {
        if !self.runs[slot].has_length {
            self.start_run(slot, std::iter::repeat_n(UNBOUND, length));
        }
        self.runs[slot].members.len() == length
    }

    pub fn bind_run(&mut self, slot: usize, members: impl Iterator<Item = u32> + Clone) -> bool {
        let Some(length) = self.run(slot).map(<[u32]>::len) else {
            self.start_run(slot, members);
            return true;
        };
        members.clone().count() == length
            && members.enumerate().all(|(member, value)| self.bind_member(slot, member, value))
    }

    fn start_run(&mut self, slot: usize, members: impl Iterator<Item = u32>) {
        let run = &mut self.runs[slot];
        run.has_length = true;
        run.members.clear();
        run.members.extend(members);
        self.trail.push(Undo::Length(slot));
    }

    /// As [`bind_run`](Self::bind_run) for a run that is open, with the children that are not taken.
    pub fn bind_untaken(&mut self, slot: usize, children: impl Iterator<Item = u32>, first_flag: usize) {
        let taken = std::mem::take(&mut self.taken);
        self.start_run(
            slot,
            children.zip(&taken[first_flag..]).filter(|(_, taken)| !**taken).map(|(child, _)| child),
        );
        self.taken = taken;
    }

    /// Adds a flag for each of so many children, and returns the position of the first.
    pub fn add_flags(&mut self, count: usize) -> usize {
        self.taken.resize(self.taken.len() + count, false);
        self.taken.len() - count
    }

    pub fn is_taken(&self, flag: usize) -> bool {
        self.taken[flag]
    }

    pub fn take(&mut self, flag: usize) {
        self.taken[flag] = true;
        self.trail.push(Undo::Taken(flag));
    }
}
