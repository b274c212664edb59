//! The language server. The only crate that knows the protocol.
//!
//! `transport` reads and writes messages, and `backend` routes them. Those that change something go
//! to the `session`, in order, on the one thread that reads. Those that ask something go to a
//! function in `features`, on another thread, with a `View` of the document that no edit changes.

mod backend;
mod capabilities;
mod commands;
mod features;
mod findings;
mod offer;
mod protocol;
mod reaching;
mod repair;
mod session;
mod settings;
mod snapshot;
mod text;
mod transport;
mod view;
mod workers;

use std::io::{stdin, stdout};
use std::process::ExitCode;

/// Serves one client on standard input and output, until it says `exit` or goes away.
///
/// The status is success only if the client asked for a shutdown first. The caller should then end
/// the process, since threads may still be running.
pub fn run() -> ExitCode {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .max_blocking_threads(workers::FOREGROUND_THREADS)
        .thread_stack_size(workers::STACK)
        .build();
    match runtime {
        Ok(runtime) => {
            let status = runtime.block_on(transport::serve(stdin(), stdout(), backend::service));
            runtime.shutdown_background();
            status
        }
        Err(error) => {
            eprintln!("error: cannot start the language server: {error}");
            ExitCode::FAILURE
        }
    }
}
