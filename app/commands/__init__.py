"""The subcommands of `gonia`."""
