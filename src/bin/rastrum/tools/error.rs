//! How a tool fails. Makefiles rely on the originals' exit statuses, which are not those of the other commands.

/// Why a tool stopped, and the status that it exits with.
pub(super) struct ToolError {
    pub status: u8,
    pub message: String,
}

impl ToolError {
    /// An error with status 1, which both tools give for most failures.
    pub fn new(message: String) -> Self {
        Self { status: 1, message }
    }
}

impl From<rastrum_formats::Error> for ToolError {
    fn from(error: rastrum_formats::Error) -> Self {
        Self::new(error.to_string())
    }
}
