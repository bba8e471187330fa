"""What a trusted party can release."""
