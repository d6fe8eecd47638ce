//! The keys of a panel description, on their way to a checked [`Config`](crate::Config).
//!
//! Each part of the design reads its own keys, stating the help text, the range and the default in
//! one call. What was read can be listed afterwards, and what nobody read is an unknown key.

use anyhow::{Error, Result, anyhow};
use std::{
    collections::BTreeMap,
    fmt,
    ops::RangeInclusive,
    path::{Path, PathBuf},
};

/// The value of one key.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A whole number.
    Integer(i64),
    /// A number with a fraction.
    Number(f64),
    /// `true` or `false`.
    Flag(bool),
    /// A name or a path.
    Text(String),
}

impl Value {
    /// Reads the right-hand side of `key=value`.
    pub fn parse(text: &str) -> Self {
        let text = text.trim();
        let digits = text.replace('_', "");
        if let Ok(integer) = digits.parse() {
            Self::Integer(integer)
        } else if let Some(number) = digits.parse().ok().filter(|n: &f64| n.is_finite()) {
            Self::Number(number)
        } else if let Ok(flag) = text.to_ascii_lowercase().parse() {
            Self::Flag(flag)
        } else {
            let unquoted = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
            Self::Text(unquoted.unwrap_or(text).into())
        }
    }

    fn as_number(&self) -> Option<f64> {
        match *self {
            Self::Integer(integer) => Some(integer as f64),
            Self::Number(number) => Some(number),
            _ => None,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(integer) => write!(f, "{integer}"),
            Self::Number(number) => write!(f, "{number:?}"),
            Self::Flag(flag) => write!(f, "{flag}"),
            Self::Text(text) => write!(f, "{text:?}"),
        }
    }
}

/// Where a value came from.
#[derive(Clone, Debug, Default)]
pub struct Origin {
    name: String,
    folder: PathBuf,
}

impl Origin {
    /// A source that is no file, such as a preset or a flag.
    pub fn named(name: &str) -> Self {
        Self { name: name.into(), folder: PathBuf::new() }
    }

    /// A file. Paths in it are relative to its folder.
    pub fn file(path: &Path) -> Self {
        Self { name: path.display().to_string(), folder: path.parent().unwrap_or(path).into() }
    }
}

/// A key that was read, with the value that it took.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Resolved {
    /// `section.name`.
    pub key: &'static str,
    /// What it means, in one line.
    pub help: &'static str,
    /// The values that it accepts.
    pub accepts: String,
    /// The value given, or the default.
    pub value: Value,
}

/// Reads a text file that a key names. This crate opens no file itself.
pub type Loader = fn(&Path) -> Result<String>;

/// Keys and values, as a panel file or `--set` gives them.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    given: BTreeMap<String, (Value, Origin)>,
    resolved: Vec<Resolved>,
    loader: Option<Loader>,
}

impl Settings {
    /// Reads `key=value` pairs separated by white space.
    pub fn parse(pairs: &str) -> Result<Self> {
        let mut settings = Self::default();
        for pair in pairs.split_whitespace() {
            settings.assign(pair, &Origin::named("settings"))?;
        }
        Ok(settings)
    }

    /// Applies one `key=value`.
    pub fn assign(&mut self, pair: &str, origin: &Origin) -> Result<()> {
        let (key, value) = pair.split_once('=').ok_or_else(|| {
            anyhow!("{}: {pair:?} has no `=`; write key=value, as in driver.bits=6", origin.name)
        })?;
        self.set(key, Value::parse(value), origin);
        Ok(())
    }

    /// Gives `key` a value, in place of any earlier one. Letter case is ignored.
    pub fn set(&mut self, key: &str, value: Value, origin: &Origin) {
        self.given.insert(key.trim().to_lowercase(), (value, origin.clone()));
    }

    /// Changes the value that `key` was given, keeping its origin.
    pub(crate) fn replace(&mut self, key: &str, value: Value) {
        self.given.entry(key.into()).and_modify(|(given, _)| *given = value);
    }

    /// The value that `key` was given, if any.
    pub fn given(&self, key: &str) -> Option<&Value> {
        self.given.get(key).map(|(value, _)| value)
    }

    /// Lets keys name files.
    pub fn set_loader(&mut self, loader: Loader) {
        self.loader = Some(loader);
    }

    /// Every key read so far, in the order of reading.
    pub fn resolved(&self) -> &[Resolved] {
        &self.resolved
    }

    /// An error about `key` that names where its value came from.
    pub fn refuse(&self, key: &str, reason: impl fmt::Display) -> Error {
        match self.given.get(key) {
            Some((value, origin)) => anyhow!("{}: {key} = {value}: {reason}", origin.name),
            None => anyhow!("{key}: {reason}"),
        }
    }

    /// Fails on the first key that nothing has read.
    pub fn refuse_unknown(&self) -> Result<()> {
        let known = || self.resolved.iter().map(|entry| entry.key);
        match self.given.keys().find(|key| known().all(|known| known != *key)) {
            Some(key) => Err(self.unknown(key, nearest(key, known()))),
            None => Ok(()),
        }
    }

    /// Reads a whole number that has no default.
    pub fn required(
        &mut self,
        key: &'static str,
        help: &'static str,
        range: RangeInclusive<usize>,
    ) -> Result<usize> {
        if self.given.contains_key(key) {
            return self.integer(key, help, range, 0);
        }
        let typo = self
            .given
            .keys()
            .find(|given| strsim::damerau_levenshtein(given, key) <= 2 || leaf(given) == leaf(key));
        Err(match (typo, self.given.values().next()) {
            (Some(typo), _) => self.unknown(typo, Some(key)),
            (None, Some((_, origin))) => {
                anyhow!("{}: {key} is missing; add it ({help})", origin.name)
            }
            (None, None) => anyhow!("{key} is missing; add it ({help})"),
        })
    }

    /// Reads a whole number.
    pub fn integer(
        &mut self,
        key: &'static str,
        help: &'static str,
        range: RangeInclusive<usize>,
        default: usize,
    ) -> Result<usize> {
        let accepts = format!("a whole number from {} to {}", range.start(), range.end());
        self.whole(key, help, accepts, default, |value| range.contains(&value))
    }

    /// Reads one of a few whole numbers.
    pub fn one_of(
        &mut self,
        key: &'static str,
        help: &'static str,
        allowed: &[usize],
        default: usize,
    ) -> Result<usize> {
        let accepts = either(allowed.iter().map(usize::to_string));
        self.whole(key, help, accepts, default, |value| allowed.contains(&value))
    }

    /// Reads a number.
    pub fn number(
        &mut self,
        key: &'static str,
        help: &'static str,
        range: RangeInclusive<f64>,
        default: f64,
    ) -> Result<f64> {
        let accepts = format!("a number from {} to {}", range.start(), range.end());
        let read = |value: &Value| value.as_number().filter(|number| range.contains(number));
        self.read(key, help, accepts, default, read, |number| Value::Number(*number))
    }

    /// Reads `true` or `false`.
    pub fn flag(&mut self, key: &'static str, help: &'static str, default: bool) -> Result<bool> {
        let read = |value: &Value| match value {
            Value::Flag(flag) => Some(*flag),
            _ => None,
        };
        self.read(key, help, "true or false".into(), default, read, |flag| Value::Flag(*flag))
    }

    /// Reads one of `names`. `true` and `false` stand for `on` and `off`.
    pub fn choice<T: Copy + PartialEq>(
        &mut self,
        key: &'static str,
        help: &'static str,
        names: &[(&str, T)],
        default: T,
    ) -> Result<T> {
        let accepts = either(names.iter().map(|(name, _)| format!("{name:?}")));
        let read = |value: &Value| {
            let text = match value {
                Value::Text(text) => text.trim(),
                Value::Flag(flag) => ["off", "on"][usize::from(*flag)],
                _ => return None,
            };
            names
                .iter()
                .find(|(name, _)| name.eq_ignore_ascii_case(text))
                .map(|(_, choice)| *choice)
        };
        let name =
            |choice: &T| names.iter().find(|(_, each)| each == choice).map_or("", |pair| pair.0);
        self.read(key, help, accepts, default, read, |choice| Value::Text(name(choice).into()))
    }

    /// Reads free text, of the kind that `accepts` describes.
    pub fn text(
        &mut self,
        key: &'static str,
        help: &'static str,
        accepts: &str,
        default: &str,
    ) -> Result<String> {
        let read = |value: &Value| match value {
            Value::Text(text) => Some(text.clone()),
            _ => None,
        };
        self.read(key, help, accepts.into(), default.into(), read, |text| Value::Text(text.clone()))
    }

    /// The contents of the file that `key`, already read by [`Self::text`], names.
    pub fn load(&mut self, key: &str) -> Result<String> {
        let (Some((Value::Text(name), origin)), Some(loader)) = (self.given.get(key), self.loader)
        else {
            return Err(self.refuse(key, "names no file that can be read here"));
        };
        let path = origin.folder.join(name);
        let contents = loader(&path).map_err(|error| self.refuse(key, format!("{error:#}")))?;
        if let Some(entry) = self.resolved.iter_mut().find(|entry| entry.key == key) {
            let anywhere = std::path::absolute(&path).unwrap_or(path);
            entry.value = Value::Text(anywhere.display().to_string());
        }
        Ok(contents)
    }

    fn whole(
        &mut self,
        key: &'static str,
        help: &'static str,
        accepts: String,
        default: usize,
        allowed: impl Fn(usize) -> bool,
    ) -> Result<usize> {
        let read = |value: &Value| {
            let number =
                value.as_number().filter(|number| number.fract() == 0.0 && *number >= 0.0)?;
            Some(number as usize).filter(|whole| allowed(*whole))
        };
        self.read(key, help, accepts, default, read, |whole| Value::Integer(*whole as i64))
    }

    fn read<T>(
        &mut self,
        key: &'static str,
        help: &'static str,
        accepts: String,
        default: T,
        read: impl Fn(&Value) -> Option<T>,
        write: impl Fn(&T) -> Value,
    ) -> Result<T> {
        let value = match self.given(key) {
            Some(value) => read(value).ok_or_else(|| self.refuse(key, format!("use {accepts}")))?,
            None => default,
        };
        self.resolved.retain(|entry| entry.key != key);
        self.resolved.push(Resolved { key, help, accepts, value: write(&value) });
        Ok(value)
    }

    fn unknown(&self, key: &str, meant: Option<&str>) -> Error {
        let origin = &self.given[key].1.name;
        match meant {
            Some(meant) => anyhow!("{origin}: unknown key {key:?}; did you mean {meant}?"),
            None => anyhow!("{origin}: unknown key {key:?}; `tcon panel tiny` lists the keys"),
        }
    }
}

fn leaf(key: &str) -> &str {
    key.rsplit('.').next().unwrap_or(key)
}

/// The known key that `key` is most likely a slip for.
fn nearest<'a>(key: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let distance = |known: &str| {
        let misplaced = strsim::damerau_levenshtein(leaf(key), leaf(known)) * 2 + 3;
        let cut_short = if known.starts_with(key) { 4 } else { usize::MAX };
        strsim::damerau_levenshtein(key, known).min(misplaced).min(cut_short)
    };
    known.min_by_key(|known| distance(known)).filter(|known| distance(known) <= 5)
}

fn either(choices: impl Iterator<Item = String>) -> String {
    let mut choices: Vec<String> = choices.collect();
    let last = choices.pop().unwrap_or_default();
    if choices.is_empty() { last } else { format!("{} or {last}", choices.join(", ")) }
}

#[cfg(test)]
mod tests {
    use crate::Config;

    fn error(pairs: &str) -> String {
        Config::parse(pairs).unwrap_err().to_string()
    }

    #[test]
    fn a_misspelt_key_suggests_the_right_one() {
        assert!(error("video.widht=8 video.height=8").ends_with("did you mean video.width?"));
        let size = "video.width=32 video.height=8";
        assert!(error(&format!("{size} drivers.bit=6")).ends_with("did you mean driver.bits?"));
        assert!(error(&format!("{size} video.pixel_clock=1")).ends_with("video.pixel_clock_hz?"));
        assert!(error(&format!("{size} zzz=1")).ends_with("lists the keys"));
    }

    #[test]
    fn a_bad_value_is_named_with_what_would_do() {
        assert_eq!(
            error("video.width=32 video.height=8 video.bits=7"),
            "settings: video.bits = 7: use 6, 8, 10 or 12"
        );
        assert!(error("video.width=-4 video.height=8").contains("video.width = -4: use a whole"));
        assert!(error("video.width=8.5 video.height=8").contains("video.width = 8.5: use a whole"));
    }
}
