//! Runs work off the thread that reads messages, and keeps a panic to the job that raised it.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::{fmt, thread};

use tokio::sync::{Semaphore, oneshot};
use tokio::task::AbortHandle;
use tower_lsp::jsonrpc::Error;
use tpda_checker::Cancel;

/// The stack of each thread that reads a model, as large as a main thread's.
pub const STACK: usize = 8 << 20;

/// The most requests that are worked on at once.
pub const FOREGROUND_THREADS: usize = 8;

/// The message of a job that panicked.
#[derive(Clone, Debug)]
pub struct Panic(String);

/// Runs a job that the user waits for. Dropping the future drops a job that has not started.
pub async fn foreground<T: Send + 'static>(
    job: impl FnOnce() -> T + Send + 'static,
) -> Result<T, Panic> {
    let task = tokio::task::spawn_blocking(job);
    let _abort = AbortOnDrop(task.abort_handle());
    task.await.map_err(|error| match error.try_into_panic() {
        Ok(payload) => Panic::from(payload),
        Err(error) => Panic(error.to_string()),
    })
}

/// Runs jobs that may take long, a few at a time, on threads that give way to requests.
pub struct Background(Arc<Semaphore>);

impl Background {
    pub fn new(threads: usize) -> Background {
        Background(Arc::new(Semaphore::new(threads)))
    }

    /// Dropping the future drops a job that has not started. One that has must poll a flag.
    pub async fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, Panic> {
        let permit = self.0.clone().acquire_owned().await;
        let (sender, receiver) = oneshot::channel();
        let started = thread::Builder::new().stack_size(STACK).spawn(move || {
            // Only on Linux does this touch one thread, and not the whole process.
            #[cfg(target_os = "linux")]
            rustix::process::nice(5).ok();
            sender.send(catch_unwind(AssertUnwindSafe(job))).ok();
            drop(permit);
        });
        started.map_err(|error| Panic(error.to_string()))?;
        receiver.await.map_err(|error| Panic(error.to_string()))?.map_err(Panic::from)
    }
}

/// Ties a task to its owner.
pub struct AbortOnDrop(pub AbortHandle);

impl Drop for AbortOnDrop {
    fn drop(&mut self) {
        self.0.abort();
    }
}

/// Ties a search to the future that waits for it.
pub struct CancelOnDrop(pub Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

impl From<Box<dyn Any + Send>> for Panic {
    fn from(payload: Box<dyn Any + Send>) -> Panic {
        let text = payload.downcast_ref::<&str>().copied();
        let text = text.or(payload.downcast_ref::<String>().map(String::as_str));
        Panic(text.unwrap_or("a panic").to_owned())
    }
}

impl fmt::Display for Panic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "internal error: {}", self.0)
    }
}

impl From<Panic> for Error {
    fn from(panic: Panic) -> Error {
        Error { message: panic.to_string().into(), ..Error::internal_error() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_panic_fails_only_its_own_job() {
        let background = Background::new(1);
        let failed: Result<(), _> = background.run(|| panic!("job {}", 1)).await;
        assert_eq!(failed.unwrap_err().to_string(), "internal error: job 1");
        assert_eq!(background.run(|| 2).await.unwrap(), 2);

        let failed: Result<(), _> = foreground(|| panic!("job 3")).await;
        assert_eq!(failed.unwrap_err().to_string(), "internal error: job 3");
        assert_eq!(foreground(|| 4).await.unwrap(), 4);
    }
}
