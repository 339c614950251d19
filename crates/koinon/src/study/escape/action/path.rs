//! A path of straight pieces, and how finely it is divided.

use crate::numeric::matrix::lerp;
use crate::study::escape::limit::metric::{Metric, distance, squared_distance};

/// A piece is about this long, or a twelfth of the way to the furthest state.
const LENGTH: f64 = 0.1;
/// It holds about this part of the action at most.
const ACTION_PART: f64 = 1.0 / 16.0;
/// In radians, by which it turns from its neighbours.
const TURN: f64 = 0.6;
pub(super) const MOST_PIECES: usize = 4000;

#[derive(Clone)]
pub(crate) struct Piece {
    pub(crate) end: Vec<f64>,
    /// In generations.
    pub(crate) duration: f64,
    /// These two are known once it has been priced.
    pub(crate) momenta: Vec<f64>,
    pub(crate) action: f64,
    /// The length past which a descent must not stretch it. A long piece could jump a barrier.
    pub(super) longest: f64,
}

impl Piece {
    pub(super) fn new(end: Vec<f64>, duration: f64) -> Self {
        Self { momenta: vec![0.0; end.len()], end, duration, action: 0.0, longest: f64::INFINITY }
    }

    /// That much of it, from its `start`, with the given `part` of its time.
    fn up_to(&self, start: &[f64], reach: f64, part: f64) -> Self {
        let [duration, action, longest] =
            [self.duration, self.action, self.longest].map(|own| part * own);
        Self {
            end: lerp(start, &self.end, reach),
            duration,
            action,
            longest,
            momenta: self.momenta.clone(),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Path {
    pub(crate) start: Vec<f64>,
    pub(crate) pieces: Vec<Piece>,
}

impl Path {
    pub(super) fn new(start: &[f64]) -> Self {
        Self { start: start.to_vec(), pieces: Vec::new() }
    }

    pub(crate) fn action(&self) -> f64 {
        self.pieces.iter().map(|piece| piece.action).sum()
    }

    /// The start of the piece of that `number`, or the end of the last.
    pub(crate) fn state(&self, number: usize) -> &[f64] {
        number.checked_sub(1).map_or(&self.start, |earlier| &self.pieces[earlier].end)
    }

    pub(crate) fn end(&self) -> &[f64] {
        self.state(self.pieces.len())
    }

    pub(super) fn places(&self, metric: Metric) -> Vec<Vec<f64>> {
        (0..=self.pieces.len()).map(|number| metric.place(self.state(number))).collect()
    }

    /// Halves the pieces that are to be `divided`. True if there was one.
    pub(super) fn halve(&mut self, divided: impl Fn(usize, &Piece) -> bool) -> bool {
        let (mut pieces, count) = (Vec::new(), self.pieces.len());
        for (number, piece) in self.pieces.iter().enumerate() {
            match divided(number, piece) && pieces.len() + count - number < MOST_PIECES {
                true => pieces
                    .extend([0.5, 1.0].map(|reach| piece.up_to(self.state(number), reach, 0.5))),
                false => pieces.push(piece.clone()),
            }
        }
        self.pieces = pieces;
        self.pieces.len() > count
    }

    /// Joins short pieces and halves long ones. True unless all were about right.
    pub(super) fn even_out(&mut self, metric: Metric, least_duration: f64) -> bool {
        let (count, mesh) = (self.pieces.len(), Mesh::of(self, metric));
        let (mut kept, mut start): (Vec<Piece>, usize) = (Vec::new(), 0);
        for (number, piece) in self.pieces.iter().enumerate() {
            match kept.last_mut() {
                Some(last) if mesh.size(start, number + 1) < 0.75 => {
                    (last.duration, last.action) =
                        (last.duration + piece.duration, last.action + piece.action);
                    last.end.clone_from(&piece.end);
                }
                _ => {
                    start = number;
                    kept.push(piece.clone());
                }
            }
        }
        self.pieces = kept;
        let mut has_changed = self.pieces.len() < count;
        for round in 0..8 {
            let mesh = Mesh::of(self, metric);
            // Halving makes no turn gentler before the path has moved.
            let size = |own: usize| {
                if round == 0 { mesh.size(own, own + 1) } else { mesh.length(own, own + 1) }
            };
            if !self.halve(|own, piece| size(own) > 1.6 && piece.duration >= 2.0 * least_duration) {
                break;
            }
            has_changed = true;
        }
        let mesh = Mesh::of(self, metric);
        for (number, piece) in self.pieces.iter_mut().enumerate() {
            piece.longest = mesh.unit * (1.25 * mesh.length(number, number + 1)).max(1.8);
        }
        has_changed
    }

    /// The same course in single generations, after a `wait` at the start. No piece takes more than that.
    pub(super) fn in_generations(&self, wait: f64, longest: f64, most: usize) -> Option<Self> {
        let total = wait + self.pieces.iter().map(|piece| piece.duration.min(longest)).sum::<f64>();
        let (mut path, mut time) = (Self::new(&self.start), wait + total.ceil() - total);
        if total > most as f64 {
            return None;
        }
        path.pieces = vec![Piece::new(self.start.clone(), 1.0); time as usize];
        for (number, piece) in self.pieces.iter().enumerate() {
            let duration = piece.duration.min(longest);
            while ((path.pieces.len() + 1) as f64) < time + duration + 1e-6 {
                let reach = (((path.pieces.len() + 1) as f64 - time) / duration).clamp(0.0, 1.0);
                path.pieces.push(Piece {
                    duration: 1.0,
                    longest: f64::INFINITY,
                    ..piece.up_to(self.state(number), reach, 1.0)
                });
            }
            time += duration;
        }
        Some(path)
    }
}

/// What tells whether pieces are too large. Each list has a running total for every state.
struct Mesh {
    /// The usual length.
    unit: f64,
    lengths: Vec<f64>,
    actions: Vec<f64>,
    /// Not a total, but the turn at each state.
    turns: Vec<f64>,
}

impl Mesh {
    fn of(path: &Path, metric: Metric) -> Self {
        let (places, action) = (path.places(metric), path.action());
        let extent = places.iter().map(|place| distance(place, &places[0])).fold(1e-12, f64::max);
        let unit = LENGTH.min(extent / 12.0);
        let (mut lengths, mut actions, mut turns) = (vec![0.0], vec![0.0], vec![0.0]);
        for (number, piece) in path.pieces.iter().enumerate() {
            lengths.push(lengths[number] + distance(&places[number], &places[number + 1]) / unit);
            actions
                .push(actions[number] + piece.action / (ACTION_PART * action + f64::MIN_POSITIVE));
        }
        for three in places.windows(3) {
            let [a, b, c] =
                [(0, 1), (1, 2), (0, 2)].map(|(i, j)| squared_distance(&three[i], &three[j]));
            let cosine = (c - a - b) / (2.0 * (a * b).sqrt() + f64::MIN_POSITIVE);
            turns.push(libm::acos(cosine.clamp(-1.0, 1.0)) / TURN);
        }
        turns.push(0.0);
        Self { unit, lengths, actions, turns }
    }

    fn length(&self, from: usize, to: usize) -> f64 {
        self.lengths[to] - self.lengths[from]
    }

    /// Of one piece between two states, where 1 is about right.
    fn size(&self, from: usize, to: usize) -> f64 {
        let turn =
            self.turns[from..=to].iter().sum::<f64>() - (self.turns[from] + self.turns[to]) / 2.0;
        let length = self.length(from, to);
        // A corner at a fixed point stays one however short the pieces are.
        length.max((self.actions[to] - self.actions[from]).max(turn).min(12.0 * length))
    }
}
