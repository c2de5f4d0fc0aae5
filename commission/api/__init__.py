"""What `import commission` offers. Each result is the object that `--json` prints."""
