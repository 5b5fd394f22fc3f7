/* A server's settings, as the parameters of its model. */
#ifndef TUNE_SETTINGS_H
#define TUNE_SETTINGS_H

#include <mine/tune.h>

mine_policy_choice settings_to_choice(const mine_server_settings *settings);
/* The choice must be of a server's model. */
mine_server_settings settings_of_choice(const mine_policy_choice *choice);
/* The exact value of one parameter, as it would be typed. */
mine_label settings_value(const mine_policy_choice *choice, uint32_t parameter);
/* The number of parameters in which two settings of one server differ. */
uint32_t settings_distance(const mine_server_settings *one, const mine_server_settings *other);

/* What the server stores beside each body, and what it rounds the sum up to. */
typedef struct {
    uint32_t overhead, block;
} server_charge;

server_charge server_charge_of(mine_server server);

#endif
