"""Questions that span domains: compatibility, traffic and closures."""
