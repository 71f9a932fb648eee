//! Commands to and from text. Printing a command and reading it back gives the same command.

use std::str::FromStr;

use absdb_engine::{AllocSpec, Domain, Kont};
use serde::Serialize;

use super::arguments::Words;
use super::{Command, MANUALS};
use crate::session::Turn;
use crate::{Error, Reply};

/// What `:help` knows about a command.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Manual {
    /// Its name, without the colon.
    pub name: &'static str,
    /// Its arguments, such as `[N]`.
    pub usage: &'static str,
    /// The heading that it is listed under.
    pub group: &'static str,
    /// One line on what it does, and then any details.
    pub text: &'static [&'static str],
}

/// Prefixes that fitted one command before others were added. Scripts rely on them, so they keep their meanings.
const SETTLED_PREFIXES: [(&str, &str); 2] = [("t", "tui"), ("v", "verify")];

impl Manual {
    /// Every command, in the order of `:help`.
    pub fn all() -> &'static [Self] {
        MANUALS
    }

    /// The command that has this name, or else the only one whose name starts with it.
    pub fn find(name: &str) -> Result<&'static Self, Error> {
        let name = SETTLED_PREFIXES.iter().find(|(prefix, _)| *prefix == name).map_or(name, |(_, whole)| whole);
        let mut found: Vec<_> = MANUALS.iter().filter(|manual| manual.name.starts_with(name)).collect();
        if found.iter().any(|manual| manual.name == name) {
            found.retain(|manual| manual.name == name);
        }
        match found[..] {
            [manual] => Ok(manual),
            _ if name.is_empty() => Err(Error::new("a command must follow the colon").help(":help lists them")),
            [] => {
                let closest = absdb_engine::closest(name, MANUALS.iter().map(|manual| manual.name));
                let help = closest.map_or(":help lists the commands".into(), |name| format!("did you mean :{name}?"));
                Err(Error::new(format!("there is no command :{name}")).help(help))
            }
            [ref others @ .., last] => {
                let others: Vec<_> = others.iter().map(|manual| format!(":{}", manual.name)).collect();
                let help = format!("it could be {} or :{}", others.join(", "), last.name);
                Err(Error::new(format!(":{name} is ambiguous")).help(help))
            }
        }
    }

    /// For a setting, its values, each with what it is good for.
    pub fn choices(&self) -> Vec<(&'static str, &'static str)> {
        match self.name {
            "alloc" => AllocSpec::choices(),
            "kont" => Kont::choices(),
            "domain" => Domain::choices(),
            "example" => crate::examples::names().map(|name| (name, "")).collect(),
            _ => Vec::new(),
        }
    }

    /// The command with its arguments, such as `:goto STEP`.
    pub fn synopsis(&self) -> String {
        format!(":{} {}", self.name, self.usage).trim_end().to_owned()
    }
}

impl FromStr for Command {
    type Err = Error;

    /// A line that starts with a colon is a command, and any other is code.
    fn from_str(line: &str) -> Result<Self, Error> {
        let Some(line) = line.trim().strip_prefix(':') else { return Ok(Self::Code(line.trim().to_owned())) };
        let (name, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let manual = Manual::find(name)?;
        let mut words = Words::new(rest);
        let command = Self::read(manual.name, &mut words).and_then(|command| words.end().map(|()| command));
        command.map_err(
            |error| if error.help.is_some() { error } else { error.help(format!("usage: {}", manual.synopsis())) },
        )
    }
}

pub(super) fn help(_: &mut Turn<'_>, name: &Option<String>) -> Result<Reply, Error> {
    let Some(name) = name else { return Ok(Reply::Help { commands: MANUALS }) };
    let manual = Manual::find(name.trim_start_matches(':'))?;
    Ok(Reply::Manual { manual, choices: manual.choices() })
}

macro_rules! commands {
    ($($group:literal {$(
        $(#[doc = $text:literal])+
        $name:literal $usage:literal $variant:ident $(($($argument:ident: $type:ty),+))? => $perform:path;
    )+})+) => {
        /// All that a user can ask of a [`Session`]. It is read from, and prints as, the line that they would type.
        #[derive(Clone, Debug)]
        #[non_exhaustive]
        pub enum Command {
            /// A definition, which extends the program, or an expression, which is analysed.
            Code(String),
            $($($(#[doc = $text])+ $variant $(($($type),+))?,)+)+
        }

        const MANUALS: &[Manual] =
            &[$($(Manual { name: $name, usage: $usage, group: $group, text: &[$($text.split_at(1).1),+] },)+)+];

        impl Command {
            pub(crate) fn perform(&self, turn: &mut Turn<'_>) -> Result<Reply, Error> {
                match self {
                    Self::Code(text) => code::enter(turn, text),
                    $($(Self::$variant $(($($argument),+))? => $perform(turn $($(, $argument)+)?),)+)+
                }
            }

            fn read(name: &str, words: &mut Words<'_>) -> Result<Self, Error> {
                match name {
                    $($($name => Ok(Self::$variant $(($(<$type>::read(words)?),+))?),)+)+
                    _ => unreachable!("every manual comes from a row of the table"),
                }
            }
        }

        impl std::fmt::Display for Command {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                match self {
                    Self::Code(text) => f.write_str(text)?,
                    $($(Self::$variant $(($($argument),+))? => {
                        write!(f, ":{}", $name)?;
                        $($($argument.write(f)?;)+)?
                    })+)+
                }
                Ok(())
            }
        }
    };
}
pub(super) use commands;
