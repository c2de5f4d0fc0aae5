"""What the converter drives: mechanics, motor, DC link and heat. SI units throughout."""
