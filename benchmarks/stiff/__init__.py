"""The stiff joint: the published study, training the shipped network, and trying it on real signals."""
