//! The notation for domains: `A`, `set:N`, `set:N:A` and `A+B`.

use std::ops::Range;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::alloc::{SettingError, pieces};
use crate::domain::{Constant, Domain, IntegerDomain, Interval, Sign};

/// Adds a disjunction of some width to a product.
type Addition = fn(Domain, usize) -> Domain;

/// The integer domains that have a name.
const BUILT_IN: [(&str, Addition); 3] = [
    (Constant::NAME, Domain::with_set_of::<Constant>),
    (Sign::NAME, Domain::with_set_of::<Sign>),
    (Interval::NAME, Domain::with_set_of::<Interval>),
];

impl Domain {
    /// The name of each choice, and what it is good for.
    pub fn choices() -> Vec<(&'static str, &'static str)> {
        vec![
            ("kinds", "only the kind of each value"),
            ("const", "constants too: one of each kind, and up to eight symbols"),
            ("sign", "whether an integer may be negative, zero or positive"),
            ("interval", "the bounds of integers and lengths, which prove indices and divisors safe"),
            ("set:3", "set:N keeps up to N constants of each kind"),
            ("set:2:interval", "set:N:A keeps up to N elements of the domain A apart"),
            ("interval+set:3", "A+B is a reduced product, in which each sharpens the other"),
        ]
    }

    /// The product of this and the factor that stands at `range`.
    fn with_factor(self, text: &str, range: Range<usize>) -> Result<Self, SettingError> {
        let (width, base) = match &pieces(text, range.clone(), ':').collect::<Vec<_>>()[..] {
            [_] if text[range.clone()] == *"kinds" => return Ok(self),
            [set] if text[set.clone()] == *"set" => return Err(wrong("`set` needs a number, as in `set:3`", range)),
            [set, number] if text[set.clone()] == *"set" => {
                return Ok(self.with_set_of::<Constant>(width(text, number.clone())?));
            }
            [set, number, base, ..] if text[set.clone()] == *"set" => (width(text, number.clone())?, base.start),
            [name, _, ..] if BUILT_IN.iter().any(|(known, _)| text[name.clone()] == **known) => {
                return Err(wrong(&format!("`{}` takes no number", &text[name.clone()]), name.end..range.end));
            }
            _ => (1, range.start),
        };
        let name = &text[base..range.end];
        let problem = match BUILT_IN.iter().find(|(known, _)| *known == name) {
            Some((_, add)) => return Ok(add(self, width)),
            None if name.is_empty() => "a domain is missing here".to_owned(),
            None if base > range.start => {
                return Err(wrong("a set can be made of `const`, `sign` or `interval`", base..range.end));
            }
            None => format!("there is no domain called `{name}`"),
        };
        Err(SettingError::unknown(problem, name, base..range.end, spellings()))
    }
}

impl FromStr for Domain {
    type Err = SettingError;

    fn from_str(text: &str) -> Result<Self, SettingError> {
        if text.trim() == Constant::NAME {
            return Ok(Self::Const);
        }
        pieces(text, 0..text.len(), '+').try_fold(Self::Kinds, |product, factor| product.with_factor(text, factor))
    }
}

impl Serialize for Domain {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Domain {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}

fn width(text: &str, range: Range<usize>) -> Result<usize, SettingError> {
    let width = text[range.clone()].parse().ok().filter(|width| (1..=Domain::MAX_WIDTH).contains(width));
    width.ok_or_else(|| wrong(&format!("`set:N` needs a number from 1 to {}", Domain::MAX_WIDTH), range))
}

fn wrong(message: &str, range: Range<usize>) -> SettingError {
    SettingError::new(message, range, spellings())
}

fn spellings() -> Vec<String> {
    Domain::choices().into_iter().map(|(name, _)| name.to_owned()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_printed_reads_back_the_same() {
        let listed = Domain::choices().into_iter().map(|(name, _)| (name, name));
        let others = [(" sign + const ", "sign+const"), ("kinds+sign+sign", "sign"), ("set:1:const", "set:1")];
        for (text, printed) in listed.chain(others) {
            let domain: Domain = text.parse().unwrap();
            assert_eq!((domain.to_string().as_str(), printed.parse()), (printed, Ok(domain)));
        }
    }

    #[test]
    fn errors_point_at_the_fault() {
        let cases = [
            ("intreval", "intreval", "did you mean `interval`?"),
            ("sign+", "", "a domain is missing"),
            ("sign+set", "set", "needs a number"),
            ("set:0", "0", "from 1 to 32"),
            ("set:2:kinds", "kinds", "a set can be made of"),
            ("sign:2", ":2", "takes no number"),
        ];
        for (text, culprit, message) in cases {
            let error = text.parse::<Domain>().unwrap_err();
            assert!(&text[error.range.clone()] == culprit && error.message.contains(message), "{error:?}");
        }
    }
}
