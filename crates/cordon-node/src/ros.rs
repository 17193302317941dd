use std::fmt::Display;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use futures::{FutureExt, Stream, StreamExt};
use r2r::QosProfile;
use r2r::std_msgs::msg::Header;
use tokio::signal::unix::{SignalKind, signal};

r2r::assert_compiled_with_use_sim_time_support!();

/// The longest that a spin waits for ROS, and so the longest that a timer or another thread waits for the node.
const SPIN_TIMEOUT: Duration = Duration::from_millis(10);

/// Why a node cannot run.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// A parameter or a file is wrong. The process exits with 2.
    #[error("{0}")]
    BadInput(String),
    /// ROS refused something.
    #[error("ROS failed: {0}")]
    Ros(#[from] r2r::Error),
    /// The operating system refused something.
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

/// The result of anything that can stop a node.
pub type Result<T> = std::result::Result<T, Error>;

/// Writes to the ROS log, from any thread.
#[derive(Clone, Debug)]
pub struct Log(Arc<str>);

impl Log {
    /// Logs a step of normal work.
    pub fn info(&self, text: impl Display) {
        r2r::log_info!(&self.0, "{}", without_nul(text));
    }

    /// Logs trouble that the node works around.
    pub fn warn(&self, text: impl Display) {
        r2r::log_warn!(&self.0, "{}", without_nul(text));
    }

    /// Logs trouble that somebody has to mend.
    pub fn error(&self, text: impl Display) {
        r2r::log_error!(&self.0, "{}", without_nul(text));
    }
}

/// r2r panics on a NUL byte in a log line or a message's string, and users' files may hold one.
pub(crate) fn without_nul(text: impl Display) -> String {
    text.to_string().replace('\0', "\\0")
}

/// A running node.
pub struct Ros {
    /// Creates publishers, subscriptions, clients and services.
    pub node: r2r::Node,
    /// The node's log.
    pub log: Log,
    interrupted: Arc<AtomicBool>,
}

impl Ros {
    fn start(name: &str) -> Result<Self> {
        let interrupted = Arc::new(AtomicBool::new(false));
        for wanted in [SignalKind::interrupt(), SignalKind::terminate()] {
            let (mut signals, interrupted) = (signal(wanted)?, interrupted.clone());
            tokio::spawn(async move {
                signals.recv().await;
                interrupted.store(true, Ordering::Relaxed);
            });
        }
        let node = r2r::Node::create(create_context()?, name, "")?;
        Ok(Self { log: Log(node.logger().into()), node, interrupted })
    }

    /// Waits briefly for ROS, takes in what has come, and lets the spawned tasks run.
    pub async fn spin(&mut self) {
        self.node.spin_once(SPIN_TIMEOUT);
        tokio::task::yield_now().await;
    }

    /// Whether SIGINT or SIGTERM has come.
    pub fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }

    /// ROS time. Simulated time is zero until the first message on `/clock`, and may jump either way.
    pub fn now(&self) -> Duration {
        self.node.get_ros_clock().lock().ok().and_then(|mut clock| clock.get_now().ok()).unwrap_or_default()
    }

    /// A header stamped with ROS time.
    pub fn header(&self, frame_id: &str) -> Header {
        Header { stamp: r2r::Clock::to_builtin_time(&self.now()), frame_id: frame_id.to_owned() }
    }

    /// The full form of a name that is absolute or relative to the node's namespace, before remapping.
    pub fn full_name(&self, name: &str) -> String {
        if name.starts_with('/') {
            return name.to_owned();
        }
        format!("{}/{name}", self.node.namespace().unwrap_or_default().trim_end_matches('/'))
    }
}

/// r2r panics on bad `--ros-args` or a malformed parameter file; that is bad input, not a crash.
fn create_context() -> Result<r2r::Context> {
    let hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let context = std::panic::catch_unwind(r2r::Context::create);
    std::panic::set_hook(hook);
    let context = context.map_err(|panic| {
        let reason = panic.downcast_ref::<String>().map_or("no reason given", String::as_str);
        Error::BadInput(format!("ROS cannot start; check --ros-args and the parameter file: {reason}"))
    })?;
    Ok(context?)
}

/// Runs `body` as the node `name`, logs its error if it has one, and gives the exit status.
pub fn run(name: &str, body: impl AsyncFnOnce(&mut Ros) -> Result<()>) -> ExitCode {
    let status = |error: &Error| ExitCode::from(if matches!(error, Error::BadInput(_)) { 2 } else { 1 });
    let main = async {
        let mut ros = Ros::start(name)?;
        Ok(body(&mut ros).await.map_or_else(
            |error| {
                ros.log.error(&error);
                status(&error)
            },
            |()| ExitCode::SUCCESS,
        ))
    };
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    runtime.map_err(Error::from).and_then(|runtime| runtime.block_on(main)).unwrap_or_else(|error| {
        eprintln!("{name}: {error}");
        status(&error)
    })
}

/// The QoS of map_server and AMCL: the last message also reaches those who subscribe later.
pub const fn latched() -> QosProfile {
    QosProfile::default().reliable().transient_local().keep_last(1)
}

/// The next item of a stream, if one is waiting.
pub fn ready<S: Stream + Unpin>(stream: &mut S) -> Option<S::Item> {
    stream.next().now_or_never().flatten()
}
