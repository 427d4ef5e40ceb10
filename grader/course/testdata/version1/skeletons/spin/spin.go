package spin
