//! Stands between `tower-lsp` and the client: a panic costs one request, and `exit` exits.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::task::{Context, Poll};

use futures::FutureExt;
use futures::future::BoxFuture;
use tower_lsp::jsonrpc::{Error, Request, Response};
use tower_service::Service;

pub(super) struct Guard<S> {
    service: S,
    was_shut_down: bool,
}

impl<S> Guard<S> {
    pub(super) fn new(service: S) -> Self {
        Self { service, was_shut_down: false }
    }
}

impl<S> Service<Request> for Guard<S>
where
    S: Service<Request, Response = Option<Response>, Future: Send + 'static, Error: Send + 'static>,
{
    type Response = Option<Response>;
    type Error = S::Error;
    type Future = BoxFuture<'static, Result<Self::Response, S::Error>>;

    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.service.poll_ready(context)
    }

    fn call(&mut self, request: Request) -> Self::Future {
        let id = request.id().cloned();
        let request = match (request.method(), id.clone()) {
            ("exit", _) => std::process::exit(i32::from(!self.was_shut_down)),
            // Clients send `null` or `{}` as its parameters, and `tower-lsp` refuses both.
            ("shutdown", Some(id)) => {
                self.was_shut_down = true;
                Request::build("shutdown").id(id).finish()
            }
            _ => request,
        };
        let is_initialize = request.method() == "initialize";
        let started = catch_unwind(AssertUnwindSafe(|| self.service.call(request)));
        Box::pin(async move {
            let outcome = match started {
                Ok(handler) => AssertUnwindSafe(handler).catch_unwind().await,
                Err(panic) => Err(panic),
            };
            let response =
                outcome.unwrap_or_else(|_| Ok(id.map(|id| Response::from_error(id, Error::internal_error()))))?;
            Ok(if is_initialize { response.map(with_type_hierarchy) } else { response })
        })
    }
}

fn with_type_hierarchy(response: Response) -> Response {
    let (id, mut body) = response.into_parts();
    body.iter_mut().for_each(|result| result["capabilities"]["typeHierarchyProvider"] = true.into());
    Response::from_parts(id, body)
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Fragile;

    impl Service<Request> for Fragile {
        type Response = Option<Response>;
        type Error = ();
        type Future = BoxFuture<'static, Result<Option<Response>, ()>>;

        fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), ()>> {
            Poll::Ready(Ok(()))
        }

        fn call(&mut self, request: Request) -> Self::Future {
            Box::pin(async move {
                assert_ne!(request.method(), "panic");
                Ok(request.id().map(|id| Response::from_ok(id.clone(), true.into())))
            })
        }
    }

    #[test]
    fn a_panic_costs_one_request() {
        let mut guard = Guard::new(Fragile);
        let mut ask =
            |method| guard.call(Request::build(method).id(1).finish()).now_or_never().unwrap().unwrap().unwrap();
        assert_eq!(ask("panic").error(), Some(&Error::internal_error()));
        assert!(ask("hover").is_ok());
    }
}
