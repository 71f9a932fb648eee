//! The host's copy of some rows of the store, as values.

use rustc_hash::FxHashMap;

use super::layout::Layout;
use super::rules::Row;
use crate::domain::Value;
use crate::ir::Kinds;
use crate::machine::tables::Tables;

#[derive(Default)]
pub struct Mirror {
    values: Vec<Value>,
    /// Many rows are alike, and more have words in common.
    by_row: FxHashMap<Box<[u32]>, Value>,
    by_word: FxHashMap<(usize, u32), Value>,
}

impl Mirror {
    /// What a row held when it was last set.
    pub fn get(&self, row: Row) -> Value {
        self.values.get(row as usize).copied().unwrap_or_default()
    }

    pub fn set(&mut self, layout: &Layout, tables: &mut Tables, row: Row, words: &[u32]) {
        let words = &words[..words.iter().rposition(|&bits| bits != 0).map_or(0, |last| last + 1)];
        let value = self.by_row.get(words).copied().unwrap_or_else(|| {
            let value = self.join(layout, tables, 0, words);
            self.by_row.insert(words.into(), value);
            value
        });
        self.values.resize(self.values.len().max(row as usize + 1), Value::NOTHING);
        self.values[row as usize] = value;
    }

    /// The value of the words from `first` on. Joining by halves lets rows that are alike share the work.
    fn join(&mut self, layout: &Layout, tables: &mut Tables, first: usize, words: &[u32]) -> Value {
        match *words {
            [] | [0] => Value::NOTHING,
            [bits] => *self.by_word.entry((first, bits)).or_insert_with(|| word(layout, tables, first, bits)),
            _ => {
                let (low, high) = words.split_at(words.len().next_power_of_two() / 2);
                let halves =
                    (self.join(layout, tables, first, low), self.join(layout, tables, first + low.len(), high));
                tables.values.join(halves.0, halves.1)
            }
        }
    }
}

/// The columns that are set in one word of a row.
pub fn columns(word: usize, bits: u32) -> impl Iterator<Item = u32> {
    (0..32).filter(move |bit| bits >> bit & 1 == 1).map(move |bit| word as u32 * 32 + bit)
}

fn word(layout: &Layout, tables: &mut Tables, index: usize, bits: u32) -> Value {
    if index == 0 {
        return tables.values.of_kinds(Kinds::from_bits_truncate(bits));
    }
    columns(index, bits).filter_map(|column| layout.objects[column as usize]).fold(Value::NOTHING, |all, token| {
        let object = token.object(tables);
        let (_, value) = tables.object(object);
        tables.values.join(all, value)
    })
}
