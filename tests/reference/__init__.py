"""The one independent reference: slow, literal, and sharing no code with ejrm."""
