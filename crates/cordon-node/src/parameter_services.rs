//! The standard parameter services. r2r's own accept any value for any name, and panic when a reply cannot be sent.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use futures::StreamExt;
use r2r::rcl_interfaces::{msg, srv};
use r2r::{ParameterValue as Value, QosProfile, WrappedServiceTypeSupport};

use crate::ros::{Result, Ros, without_nul};

pub(crate) struct Declared {
    pub name: String,
    pub value: Value,
    pub about: String,
}

type Check = Box<dyn Fn(&Value) -> std::result::Result<Value, String> + Send>;

struct Entry {
    declared: Declared,
    check: Option<Check>,
    changed: bool,
}

/// Answers `ros2 param`. Every parameter is read-only unless [`allow_changes`](Self::allow_changes) says otherwise.
/// The services go on when this is dropped.
#[derive(Clone)]
pub struct ParameterServer(Arc<Mutex<Vec<Entry>>>);

impl ParameterServer {
    pub(crate) fn start(ros: &mut Ros, declared: Vec<Declared>) -> Result<Self> {
        let entries = declared.into_iter().map(|declared| Entry { declared, check: None, changed: false });
        let server = Self(Arc::new(Mutex::new(entries.collect())));
        server.serve::<srv::ListParameters::Service>(ros, "list_parameters", |entries, request| {
            let names = entries.iter().map(|entry| entry.declared.name.clone());
            let names = names.filter(|name| request.prefixes.is_empty() || request.prefixes.contains(name)).collect();
            srv::ListParameters::Response { result: msg::ListParametersResult { names, prefixes: Vec::new() } }
        })?;
        server.serve::<srv::GetParameters::Service>(ros, "get_parameters", |entries, request| {
            srv::GetParameters::Response { values: request.names.iter().map(|name| value_of(entries, name)).collect() }
        })?;
        server.serve::<srv::GetParameterTypes::Service>(ros, "get_parameter_types", |entries, request| {
            let types = request.names.iter().map(|name| value_of(entries, name).type_).collect();
            srv::GetParameterTypes::Response { types }
        })?;
        server.serve::<srv::DescribeParameters::Service>(ros, "describe_parameters", |entries, request| {
            let descriptors = request.names.iter().map(|name| describe(entries, name)).collect();
            srv::DescribeParameters::Response { descriptors }
        })?;
        server.serve::<srv::SetParameters::Service>(ros, "set_parameters", |entries, request| {
            srv::SetParameters::Response {
                results: request.parameters.chunks(1).map(|one| set(entries, one)).collect(),
            }
        })?;
        server.serve::<srv::SetParametersAtomically::Service>(
            ros,
            "set_parameters_atomically",
            |entries, request| srv::SetParametersAtomically::Response { result: set(entries, &request.parameters) },
        )?;
        Ok(server)
    }

    /// Lets a parameter change while the node runs. `check` gives the value to keep, or the reason to refuse it.
    pub fn allow_changes(
        &self,
        name: &str,
        check: impl Fn(&Value) -> std::result::Result<Value, String> + Send + 'static,
    ) {
        if let Some(entry) = self.entries().iter_mut().find(|entry| entry.declared.name == name) {
            entry.check = Some(Box::new(check));
        }
    }

    /// A parameter's value, if it has changed since this was last asked.
    pub fn take_change(&self, name: &str) -> Option<Value> {
        let mut entries = self.entries();
        let entry = entries.iter_mut().find(|entry| entry.changed && entry.declared.name == name)?;
        entry.changed = false;
        Some(entry.declared.value.clone())
    }

    fn entries(&self) -> MutexGuard<'_, Vec<Entry>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn serve<S: WrappedServiceTypeSupport + 'static>(
        &self,
        ros: &mut Ros,
        name: &str,
        answer: fn(&mut [Entry], &S::Request) -> S::Response,
    ) -> Result<()> {
        let mut requests = ros.node.create_service::<S>(&format!("~/{name}"), QosProfile::services_default())?;
        let server = self.clone();
        tokio::spawn(async move {
            while let Some(request) = requests.next().await {
                let response = answer(&mut server.entries(), &request.message);
                // A caller that has gone needs no reply.
                request.respond(response).ok();
            }
        });
        Ok(())
    }
}

fn find<'a>(entries: &'a [Entry], name: &str) -> Option<&'a Entry> {
    entries.iter().find(|entry| entry.declared.name == name)
}

fn value_of(entries: &[Entry], name: &str) -> msg::ParameterValue {
    find(entries, name).map(|entry| to_message(entry.declared.value.clone())).unwrap_or_default()
}

fn describe(entries: &[Entry], name: &str) -> msg::ParameterDescriptor {
    let entry = find(entries, name);
    msg::ParameterDescriptor {
        name: name.to_owned(),
        type_: value_of(entries, name).type_,
        description: entry.map(|entry| entry.declared.about.clone()).unwrap_or_default(),
        read_only: entry.is_none_or(|entry| entry.check.is_none()),
        ..Default::default()
    }
}

/// Sets all of the parameters or none.
fn set(entries: &mut [Entry], parameters: &[msg::Parameter]) -> msg::SetParametersResult {
    let checked = parameters.iter().map(|msg::Parameter { name, value }| {
        let refusal = |problem: &str| without_nul(format!("parameter {name} {problem}"));
        let index =
            entries.iter().position(|entry| entry.declared.name == *name).ok_or_else(|| refusal("is unknown"))?;
        let check = entries[index].check.as_ref().ok_or_else(|| refusal("is read only at start-up"))?;
        Ok((index, check(&from_message(value.clone())).map_err(|problem| refusal(&problem))?))
    });
    match checked.collect::<std::result::Result<Vec<_>, String>>() {
        Ok(values) => {
            for (index, value) in values {
                entries[index].changed |= entries[index].declared.value != value;
                entries[index].declared.value = value;
            }
            msg::SetParametersResult { successful: true, reason: String::new() }
        }
        Err(reason) => msg::SetParametersResult { successful: false, reason },
    }
}

/// Writes both conversions from one table of rcl_interfaces/ParameterType's numbers.
macro_rules! value_conversions {
    ($($number:literal $variant:ident $field:ident),*) => {
        fn from_message(message: msg::ParameterValue) -> Value {
            match message.type_ {
                $($number => Value::$variant(message.$field),)*
                _ => Value::NotSet,
            }
        }

        fn to_message(value: Value) -> msg::ParameterValue {
            match value {
                $(Value::$variant($field) => msg::ParameterValue { type_: $number, $field, ..Default::default() },)*
                Value::NotSet => msg::ParameterValue::default(),
            }
        }
    };
}

value_conversions!(
    1 Bool bool_value,
    2 Integer integer_value,
    3 Double double_value,
    4 String string_value,
    5 ByteArray byte_array_value,
    6 BoolArray bool_array_value,
    7 IntegerArray integer_array_value,
    8 DoubleArray double_array_value,
    9 StringArray string_array_value
);
