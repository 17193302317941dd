use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use r2r::ParameterValue as Value;

use crate::parameter_services::{Declared, ParameterServer};
use crate::ros::{Error, Result, Ros};

/// Reads a node's parameters. Each reader declares a name and gives the default where the value is wrong;
/// [`finish`](Self::finish) then names every wrong, missing and misspelt parameter at once.
pub struct Parameters {
    given: BTreeMap<String, Value>,
    declared: Vec<Declared>,
    problems: Vec<String>,
    use_sim_time: bool,
}

impl Parameters {
    /// The parameters from the command line and from parameter files.
    pub fn of(ros: &Ros) -> Self {
        let given = ros.node.params.lock().map_or_else(
            |_| BTreeMap::new(),
            |given| given.iter().map(|(name, parameter)| (name.clone(), parameter.value.clone())).collect(),
        );
        let mut parameters = Self { given, declared: Vec::new(), problems: Vec::new(), use_sim_time: false };
        parameters.use_sim_time = parameters.flag("use_sim_time", false, "Take the time from /clock");
        parameters
    }

    /// Whether time comes from `/clock`.
    pub fn use_sim_time(&self) -> bool {
        self.use_sim_time
    }

    /// Whether the user has set a parameter.
    pub fn is_given(&self, name: &str) -> bool {
        self.given.contains_key(name)
    }

    /// Notes a problem that only the caller can see. It continues the sentence "parameter NAME ...".
    pub fn refuse(&mut self, name: &str, problem: impl std::fmt::Display) {
        self.problems.push(format!("parameter {name} {problem}"));
    }

    /// A number within `range`. `5` does for `5.0`.
    pub fn number(&mut self, name: &str, default: f64, range: RangeInclusive<f64>, about: &str) -> f64 {
        self.read(name, default, about, Value::Double, |value| {
            let number = match *value {
                Value::Double(number) => Some(number),
                Value::Integer(number) => Some(number as f64),
                _ => None,
            };
            number.filter(|number| range.contains(number)).ok_or_else(|| wrong(value, within("a number", &range)))
        })
    }

    /// A whole number within `range`. `5.0` does for `5`.
    pub fn integer(&mut self, name: &str, default: i64, range: RangeInclusive<i64>, about: &str) -> i64 {
        self.read(name, default, about, Value::Integer, |value| {
            let number = match *value {
                Value::Integer(number) => Some(number),
                Value::Double(number) if number.fract() == 0.0 => Some(number as i64),
                _ => None,
            };
            number.filter(|number| range.contains(number)).ok_or_else(|| wrong(value, within("a whole number", &range)))
        })
    }

    /// True or false.
    pub fn flag(&mut self, name: &str, default: bool, about: &str) -> bool {
        self.read(name, default, about, Value::Bool, |value| match value {
            Value::Bool(flag) => Ok(*flag),
            _ => Err(wrong(value, "true or false")),
        })
    }

    /// A string.
    pub fn text(&mut self, name: &str, default: &str, about: &str) -> String {
        self.read(name, default.to_owned(), about, Value::String, |value| match value {
            Value::String(text) => Ok(text.clone()),
            Value::NotSet => Ok(String::new()),
            _ => Err(wrong(value, "text, in quotes if it looks like anything else")),
        })
    }

    /// A list of finite numbers, empty by default.
    pub fn numbers(&mut self, name: &str, about: &str) -> Vec<f64> {
        self.read(name, Vec::new(), about, Value::DoubleArray, |value| match value {
            Value::DoubleArray(numbers) if numbers.iter().all(|number| number.is_finite()) => Ok(numbers.clone()),
            Value::IntegerArray(numbers) => Ok(numbers.iter().map(|&number| number as f64).collect()),
            Value::NotSet => Ok(Vec::new()),
            _ => Err(wrong(value, "a list of finite numbers")),
        })
    }

    /// A list of strings, empty by default.
    pub fn texts(&mut self, name: &str, about: &str) -> Vec<String> {
        self.read(name, Vec::new(), about, Value::StringArray, texts)
    }

    /// A list of robots' [`namespaces`], empty by default.
    pub fn namespaces(&mut self, name: &str, about: &str) -> Vec<String> {
        self.namespaces_or(name, Vec::new(), about)
    }

    /// The same with another default.
    pub fn namespaces_or(&mut self, name: &str, default: Vec<String>, about: &str) -> Vec<String> {
        self.read(name, default, about, Value::StringArray, namespaces)
    }

    fn read<T: Clone>(
        &mut self,
        name: &str,
        default: T,
        about: &str,
        to_value: fn(T) -> Value,
        parse: impl FnOnce(&Value) -> std::result::Result<T, String>,
    ) -> T {
        let parsed = self.given.get(name).map(parse).transpose();
        let value = parsed.inspect_err(|problem| self.refuse(name, problem)).ok().flatten().unwrap_or(default);
        self.declared.push(Declared { name: name.to_owned(), value: to_value(value.clone()), about: about.to_owned() });
        value
    }

    /// Fails on any problem, starts simulated time if it is wanted, and offers the parameter services.
    ///
    /// An unknown name that resembles a known one is an error. Any other gets a warning, since a file's `/**`
    /// section may be meant for other nodes too.
    pub fn finish(mut self, ros: &mut Ros) -> Result<ParameterServer> {
        let known: Vec<&str> = self.declared.iter().map(|declared| declared.name.as_str()).collect();
        for name in self.given.keys().filter(|name| !known.contains(&name.as_str()) && !belongs_to_ros(name)) {
            match resembling(name, &known) {
                Some(meant) => self.problems.push(format!("parameter {name} is unknown; did you mean {meant}?")),
                None => {
                    ros.log.warn(format!("parameter {name} is unknown and ignored; known are {}", known.join(", ")))
                }
            }
        }
        if !self.problems.is_empty() {
            return Err(Error::BadInput(self.problems.join("\n")));
        }
        if self.use_sim_time {
            ros.node.get_time_source().enable_sim_time(&mut ros.node)?;
        }
        ParameterServer::start(ros, self.declared)
    }
}

fn belongs_to_ros(name: &str) -> bool {
    name.starts_with("qos_overrides.") || name == "start_type_description_service"
}

/// The known name that `name` is a slip for: a letter or two apart, or the same without its unit.
fn resembling<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
    let name = name.to_lowercase();
    let distance = |known: &str| match known.rsplit_once('_') {
        Some((stem, "s" | "m" | "mps" | "hz" | "rad" | "radps")) if name.starts_with(stem) => 1,
        _ => strsim::damerau_levenshtein(&name, known),
    };
    known
        .iter()
        .copied()
        .filter(|known| distance(known) <= (known.len() / 4).min(3))
        .min_by_key(|known| distance(known))
}

fn within<T: std::fmt::Display>(what: &str, range: &RangeInclusive<T>) -> String {
    format!("{what} from {} to {}", range.start(), range.end())
}

fn wrong(value: &Value, wanted: impl std::fmt::Display) -> String {
    match value {
        Value::Bool(flag) => format!("is {flag}; give {wanted}"),
        Value::Integer(number) => format!("is {number}; give {wanted}"),
        Value::Double(number) => format!("is {number:?}; give {wanted}"),
        Value::String(text) => format!("is the text {text:?}; give {wanted}"),
        Value::NotSet => format!("is empty; give {wanted}"),
        _ => format!("is a list ({}); give {wanted}", value.type_name()),
    }
}

/// Reads a list of names, which may also come as one string.
pub fn texts(value: &Value) -> std::result::Result<Vec<String>, String> {
    match value {
        Value::StringArray(texts) => Ok(texts.iter().filter(|text| !text.is_empty()).cloned().collect()),
        // Launch arguments arrive as one string.
        Value::String(list) => {
            Ok(list.split([',', ' ', '[', ']', '\'', '"']).filter(|text| !text.is_empty()).map(str::to_owned).collect())
        }
        // An empty list has no type of its own, so each tool gives it another.
        Value::NotSet => Ok(Vec::new()),
        Value::ByteArray(list) if list.is_empty() => Ok(Vec::new()),
        Value::BoolArray(list) if list.is_empty() => Ok(Vec::new()),
        _ => Err(wrong(value, "a list of names, such as [robot1, robot2]")),
    }
}

/// Reads a list of distinct ROS namespaces, which lose any slash at the end. `/` is the root.
pub fn namespaces(value: &Value) -> std::result::Result<Vec<String>, String> {
    let is_token = |token: &str| {
        token.starts_with(|first: char| !first.is_ascii_digit())
            && token.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
    };
    let given = texts(value)?;
    if given.len() > cordon_core::MAX_DEFENDERS {
        return Err(format!("has {} names; give at most {}", given.len(), cordon_core::MAX_DEFENDERS));
    }
    let mut names: Vec<String> = Vec::new();
    for text in &given {
        let name = text.strip_suffix('/').filter(|name| !name.is_empty()).unwrap_or(text);
        let relative = name.strip_prefix('/').unwrap_or(name);
        if name != "/" && (name.len() > 150 || !relative.split('/').all(is_token)) {
            return Err(format!(
                "has {text:?}; a namespace is made of letters, digits and _, and starts with no digit"
            ));
        }
        if names.iter().any(|earlier| earlier.trim_start_matches('/') == relative) {
            return Err(format!("has {text:?} twice; name each robot once"));
        }
        names.push(name.to_owned());
    }
    Ok(names)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn namespaces_come_as_a_list_or_as_one_string() {
        let expected = Ok(vec!["a".to_owned(), "/site/b_2".to_owned()]);
        assert_eq!(namespaces(&Value::StringArray(vec!["a/".into(), "/site/b_2".into()])), expected);
        assert_eq!(namespaces(&Value::String("[a, '/site/b_2']".into())), expected);
        assert_eq!(namespaces(&Value::NotSet), Ok(Vec::new()));
    }

    #[test]
    fn a_name_that_ros_would_refuse_or_that_comes_twice_is_named() {
        for (list, culprit) in [("a,2b", "2b"), ("a-b", "a-b"), ("a//b", "a//b"), ("a,/a", "/a"), ("é", "é")] {
            assert!(namespaces(&Value::String(list.into())).unwrap_err().contains(culprit), "{list}");
        }
    }

    #[test]
    fn slips_are_told_from_other_nodes_parameters() {
        let known = ["robots", "scenario", "episode_period_s", "seed"];
        assert_eq!(resembling("robot", &known), Some("robots"));
        assert_eq!(resembling("Senario", &known), Some("scenario"));
        assert_eq!(resembling("episode_period_sec", &known), Some("episode_period_s"));
        assert_eq!(resembling("robot_radius", &known), None);
    }
}
