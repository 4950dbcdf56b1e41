//! Difference covers: which positions are sampled.
//!
//! A set of residues covers a period if every residue is the difference of two of them. Then any
//! two positions, moved on by the same distance of less than a period, are both sampled.

const MAX_PERIOD_SHIFT: u8 = 18;
const MAX_RESIDUES: usize = 1024;
const NONE: u32 = u32::MAX;

/// A difference cover with its look-up tables.
#[derive(Clone, Debug)]
pub struct Cover {
    shift: u32,
    residues: Vec<u32>,
    /// For each residue, its place in `residues`.
    places: Vec<u32>,
    /// For each difference `d`, a residue `r` such that `r + d` is sampled too.
    meeting: Vec<u32>,
}

impl Cover {
    /// Whether `residues` ascend and cover the period `1 << shift`.
    pub(crate) fn is_valid(shift: u8, residues: &[u32]) -> bool {
        shift <= MAX_PERIOD_SHIFT
            && residues.len() <= MAX_RESIDUES
            && residues.is_sorted_by(|a, b| a < b)
            && residues.iter().all(|residue| residue >> shift == 0)
            && !Self::new(shift, residues).meeting.contains(&NONE)
    }

    /// Builds the tables for `residues`, each of which is below `1 << shift`.
    pub fn new(shift: u8, residues: &[u32]) -> Self {
        let period = 1usize << shift;
        let (mut places, mut meeting) = (vec![NONE; period], vec![NONE; period]);
        for (place, &residue) in residues.iter().enumerate() {
            places[residue as usize] = place as u32;
            for other in residues {
                meeting[other.wrapping_sub(residue) as usize & (period - 1)] = residue;
            }
        }
        Self { shift: shift.into(), residues: residues.to_vec(), places, meeting }
    }

    /// The period.
    #[inline]
    pub fn period(&self) -> u64 {
        1 << self.shift
    }

    /// The number of sampled positions in a period.
    #[inline]
    pub fn per_period(&self) -> u64 {
        self.residues.len() as u64
    }

    /// A distance below the period that takes both positions to sampled ones.
    #[inline]
    pub fn distance(&self, first: u64, second: u64) -> u64 {
        let mask = self.period() - 1;
        let residue = self.meeting[(second.wrapping_sub(first) & mask) as usize];
        u64::from(residue).wrapping_sub(first) & mask
    }

    /// The number of a sampled position among the sampled positions.
    #[inline]
    pub fn slot(&self, position: u64) -> u64 {
        let place = self.places[(position & (self.period() - 1)) as usize];
        self.first_slot(position) + u64::from(place)
    }

    /// The first slot of the period that `position` lies in.
    #[inline]
    pub fn first_slot(&self, position: u64) -> u64 {
        (position >> self.shift) * self.per_period()
    }

    /// The inverse of [`slot`](Self::slot).
    #[inline]
    pub fn position(&self, slot: u64) -> u64 {
        let residue = self.residues[(slot % self.per_period()) as usize];
        (slot / self.per_period()) << self.shift | u64::from(residue)
    }

    /// The sampled positions in `start..end`, ascending.
    pub fn positions(&self, start: u64, end: u64) -> impl Iterator<Item = u64> {
        (start >> self.shift..end.div_ceil(self.period()))
            .flat_map(move |block| {
                self.residues.iter().map(move |&r| block << self.shift | u64::from(r))
            })
            .filter(move |position| (start..end).contains(position))
    }
}
